/* The units as a batch: yield, how they differ, and the record of each. */

/** @param {Difference} difference */
function differenceRow({ model, kind, subjects, groups }) {
  const listed = 4;
  return tableRow(
    [
      html('div', {}, `${model} ${kind}`),
      html(
        'code',
        { class: 'soft' },
        subjects.slice(0, listed).join(', '),
        subjects.length > listed && ` and ${subjects.length - listed} more`,
      ),
    ],
    groups.map(({ value, units }) =>
      html(
        'div',
        {},
        html('strong', {}, `${value}: `),
        units.map(position => RUN.units[position].name).join(', '),
      ),
    ),
  );
}

function batchSection() {
  if (!RUN.has_yield) {
    return undefined;
  }
  const good = UNITS.filter(unit => unit.verdict === 'pass').length;
  const outliers = RUN.outliers.map(position => RUN.units[position].name);
  return section(
    'batch',
    'Batch',
    html(
      'div',
      { class: 'card' },
      html(
        'p',
        {},
        html('strong', { class: 'yield' }, `${Math.floor((100 * good) / UNITS.length)} %`),
        ` yield: ${good} of ${UNITS.length} units failed nothing.`,
      ),
      tallyBar(UNITS),
      outliers.length > 0 && html('p', {}, html('strong', {}, 'Outliers: '), outliers.join(', ')),
      RUN.differences.length > 0
        ? table(
            ['Units differ in', 'Value and units'],
            RUN.differences.map(differenceRow),
            'pairs small',
          )
        : html('p', { class: 'soft' }, 'No difference was seen between units of the same model.'),
    ),
  );
}

/** @param {Unit} unit */
function unitRecord(unit) {
  const { min, median, max } = unit.latency_ms ?? {};
  const range = [min, max].map(ms => ms?.toFixed(1) ?? '?').join(' to ');
  return [
    factList([
      ['Target', unit.target],
      ['Link', unit.link],
      ['Module type', unit.module_type],
      ['Firmware', unit.firmware],
      ['Latency', median !== undefined && `median ${median.toFixed(1)} ms, from ${range} ms`],
      ['Non-volatile writes', unit.nvm_writes],
      ['Hazards allowed', (unit.allow ?? RUN.allow)?.join(', ')],
      ['Baseline', unit.baseline ?? RUN.baseline],
      ['Station', unit.station ?? RUN.station],
      ['Started', unit.started ?? RUN.started],
      ['Took', unit.duration_s !== undefined && `${unit.duration_s.toFixed(2)} s`],
      ['orbcheck', unit.version ?? RUN.version],
      ['Vectors', unit.vectors_sha256 ?? RUN.vectors_sha256],
    ]),
    unit.transcript.length > 0 &&
      disclosure({ class: 'no-print' }, 'Traffic outside the vectors', () =>
        transcriptTable(unit.transcript),
      ),
  ];
}

function unitsSection() {
  return section(
    'units',
    'Units',
    UNITS.map(unit =>
      disclosure(
        { class: 'card', open: UNITS.length === 1, 'data-print': true },
        [
          verdictBadge(unit.verdict),
          ' ',
          html('strong', {}, unit.name),
          ' ',
          html(
            'span',
            { class: 'soft' },
            [unit.model, tallyText(unit.results)].filter(Boolean).join(' · '),
          ),
        ],
        () => unitRecord(unit),
      ),
    ),
  );
}
