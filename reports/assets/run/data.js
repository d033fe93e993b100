/* The result document, as docs/result-format.md describes it, with what reports/run/html.c adds. */

/**
 * @typedef {'pass' | 'unverified' | 'fail' | 'known-failure' | 'skip' | 'error'} Verdict
 * @typedef {{model: string, section: string}} Cite
 * @typedef {{t?: number, from?: string, role?: string, bytes?: string, meaning?: string,
 *   note?: string}} TranscriptEntry
 * @typedef {{screen?: string[], glyphs?: unknown[], cursor?: Picture['cursor'],
 *   settings?: Record<string, unknown>}} State
 * @typedef {{step?: number, what?: string, sent?: string, expected?: string, received?: string,
 *   expected_screen?: string[], state?: State}} Failure
 * @typedef {{id: string, verdict: Verdict, rounds: Verdict[], opcodes: string[], cites: Cite[],
 *   title?: string, reason?: string, known?: string, hazards?: string[], observed_by?: string[],
 *   unseen?: string[], answers?: {question?: string, answer?: string}[], findings?: string[],
 *   readings?: Record<string, string>, transcript: TranscriptEntry[], failure?: Failure}} Result
 * @typedef {{version?: string, station?: string, started?: string, vectors_sha256?: string,
 *   allow?: string[], baseline?: string, interrupted?: boolean, duration_s?: number}} RunFacts
 * @typedef {RunFacts & {name: string, target: string, model: string, verdict: Verdict,
 *   results: Result[], reason?: string, simulated?: boolean, link?: string, firmware?: string,
 *   module_type?: string, nvm_writes?: number, notes?: string[], fixed?: string[],
 *   suspects: string[],
 *   readings?: Record<string, string>, transcript: TranscriptEntry[],
 *   latency_ms?: {min?: number, median?: number, max?: number},
 *   regressions?: {id: string, was: Verdict, now?: Verdict}[]}} Unit
 * @typedef {{name: string, revision: string,
 *   commands: {opcode: string, name: string, section: string}[]}} Model
 * @typedef {{model: string, kind: string, subjects: string[],
 *   groups: {value: string, units: number[]}[]}} Difference
 * @typedef {RunFacts & {units: Unit[], models: Model[], differences: Difference[],
 *   has_yield: boolean, outliers: number[],
 *   findings?: {id: string, summary?: string, cites?: Cite[]}[],
 *   questions: {id: string, question: string, readings: Record<string, string>}[]}} Run
 * @typedef {{unit: Unit, result: Result, chapter: string}} Case
 */

/** @type {Run} */
const RUN = readData('run')[0];

/** Worst first. Each has a sign too, so that none is told by its colour alone. */
const VERDICTS = {
  fail: { tone: 'bad', sign: '✕' },
  error: { tone: 'lost', sign: '!' },
  'known-failure': { tone: 'other', sign: '≠' },
  unverified: { tone: 'warn hatched', sign: '?' },
  pass: { tone: 'good', sign: '✓' },
  skip: { tone: 'plain', sign: '–' },
};
const VERDICT_ORDER = /** @type {Verdict[]} */ (Object.keys(VERDICTS));

/** @param {{verdict: Verdict}} item */
const severity = item => VERDICT_ORDER.indexOf(item.verdict);

const UNITS = [...RUN.units].sort((a, b) => severity(a) - severity(b));

/** @type {Case[]} */
const CASES = UNITS.flatMap(unit =>
  unit.results.map(result => ({ unit, result, chapter: result.id.split('/')[0] })),
).sort((a, b) => severity(a.result) - severity(b.result));

const CHAPTERS = [...new Set(CASES.map(item => item.chapter))].sort();

/**
 * The verdicts that occur, worst first, with their counts.
 * @param {{verdict: Verdict}[]} items
 * @returns {[Verdict, number][]}
 */
function tally(items) {
  const counts = new Map(VERDICT_ORDER.map(verdict => [verdict, 0]));
  items.forEach(({ verdict }) => counts.set(verdict, (counts.get(verdict) ?? 0) + 1));
  return [...counts].filter(([, count]) => count > 0);
}

/** @param {{verdict: Verdict}[]} items */
function tallyText(items) {
  return tally(items)
    .map(([verdict, count]) => `${count} ${verdict}`)
    .join(', ');
}

/** @param {string} name */
function findModel(name) {
  return RUN.models.find(model => model.name.toLowerCase() === name.toLowerCase());
}

/**
 * @param {Unit} unit
 * @param {string} opcode
 */
function commandName(unit, opcode) {
  const command = findModel(unit.model)?.commands.find(entry => entry.opcode === opcode);
  return `FE ${opcode} ${command?.name ?? ''}`.trim();
}

/** @param {Cite[]} cites */
function citeText(cites) {
  return [...new Set(cites.map(cite => cite.model))]
    .map(name => {
      const sections = cites.filter(cite => cite.model === name).map(cite => cite.section);
      const model = findModel(name);
      return (
        `${name} manual${model ? `, revision ${model.revision}` : ''}, ` +
        `section${sections.length === 1 ? '' : 's'} ${sections.join(', ')}`
      );
    })
    .join('; ');
}

/**
 * @param {Verdict} verdict
 * @param {string | number} text
 */
function verdictBadge(verdict, text = verdict) {
  const { tone, sign } = VERDICTS[verdict];
  return html('span', { class: `badge ${tone}` }, `${sign} ${text}`);
}

/** @param {{verdict: Verdict}[]} items */
function tallyBar(items) {
  return html(
    'span',
    { class: 'bar' },
    tally(items).map(([verdict, count]) => {
      const part = html('span', { class: VERDICTS[verdict].tone });
      part.style.flexGrow = String(count);
      return part;
    }),
  );
}
