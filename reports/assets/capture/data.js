/* What reports/capture/html.c writes, and the display at each step of it. */

/**
 * @typedef {{offset: number, t?: number}} Place
 * @typedef {{code: string, severity: 'error' | 'warning' | 'note', message: string,
 *   remedy?: string, cites: {model: string, section: string}[], finding?: string, count: number,
 *   offset: number, last_offset: number, first_t?: number, last_t?: number}} Finding
 * @typedef {{start: number, end: number, steps: number[], channels: number[],
 *   levels: string}} Stretch
 * @typedef {{source: string, facts: [string, string][], findings: Finding[], ignored: number,
 *   counts: {opcode: number, name: string, count: number}[], waveform: Stretch[],
 *   lines: {role: string, name: string, channel: number}[], layout: Record<string, number>,
 *   final: Changes, limit: {steps: number, megabytes: number},
 *   left_out?: Place & {steps: number}}} Capture
 * @typedef {(number | string)[]} Changes Offsets in the state, each followed by its new bytes.
 * @typedef {{kind: string, device: boolean, offset: number, t?: number, end?: number,
 *   bytes: string, title: string, meaning: string, changes: Changes}} Step
 */

/** @type {Capture} */
const CAPTURE = readData('capture')[0];

/** @type {Step[]} */
const STEPS = readData('steps')
  .flat()
  .map(([kind, device, offset, t, end, bytes, title, meaning, changes]) => ({
    kind,
    device: !!device,
    offset,
    t: t ?? undefined,
    end: end ?? undefined,
    bytes,
    title,
    meaning,
    changes,
  }));

const SEVERITY_TONES = { error: 'bad', warning: 'warn', note: 'info' };
const KNOWLEDGE = { unknown: 0, guessed: 1 };
const CHECKPOINT_STEPS = 256;
const CROSSING_STEPS = 8;

/**
 * How many of `count` items, from the first, pass a test that stays false once it has failed.
 * @param {number} count
 * @param {(index: number) => boolean} test
 */
function countWhile(count, test) {
  let low = 0;
  for (let high = count; low < high;) {
    const middle = (low + high) >> 1;
    if (test(middle)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

/**
 * Where a finding first and last happened.
 * @param {Finding} finding
 * @returns {Place[]}
 */
function placesOf(finding) {
  return [
    { offset: finding.offset, t: finding.first_t },
    { offset: finding.last_offset, t: finding.last_t },
  ];
}

/**
 * Entries of a log can share a time, so the offset settles a tie.
 * @param {Place} place
 * @param {Place} other
 */
function isAfter(place, other) {
  return place.t === undefined || other.t === undefined || place.t === other.t
    ? place.offset > other.offset
    : place.t > other.t;
}

/**
 * The step in which a place lies, or -1 if that part of the capture is not in the report.
 * @param {Place} place
 */
function stepAt(place) {
  if (!STEPS.length || (CAPTURE.left_out && !isAfter(CAPTURE.left_out, place))) {
    return -1;
  }
  const index = Math.max(0, countWhile(STEPS.length, at => !isAfter(STEPS[at], place)) - 1);
  // A key or a reply may have begun while the host's command was still on its way.
  const nearby = Math.max(0, index - CROSSING_STEPS);
  const holder = STEPS.slice(nearby, index + 1).findIndex(
    step =>
      !step.device &&
      step.offset <= place.offset &&
      place.offset < step.offset + (step.bytes.length + 1) / 3,
  );
  return holder < 0 || (place.t !== undefined && STEPS[index].t === place.t)
    ? index
    : nearby + holder;
}

/** @param {Step} step */
function senderText(step) {
  return step.device ? 'From the device' : 'From the host';
}

/** @param {Place} place */
function placeText({ t, offset }) {
  return t === undefined ? `byte ${offset}` : `${t.toFixed(6)} s`;
}

/**
 * @param {Uint8Array} state
 * @param {Changes} changes
 */
function applyChanges(state, changes) {
  for (let i = 0; i < changes.length; i += 2) {
    state.set(parseHex(String(changes[i + 1])), Number(changes[i]));
  }
  return state;
}

/** The state before every so many steps, worked out as far as has been needed. */
const checkpoints = [new Uint8Array(CAPTURE.layout.size)];

/**
 * The display after the first `count` steps.
 * @param {number} count
 */
function stateAfter(count) {
  const nearest = Math.min(Math.floor(count / CHECKPOINT_STEPS), checkpoints.length - 1);
  const state = checkpoints[nearest].slice();
  for (let done = nearest * CHECKPOINT_STEPS; done < count;) {
    applyChanges(state, STEPS[done++].changes);
    if (done === checkpoints.length * CHECKPOINT_STEPS) {
      checkpoints.push(state.slice());
    }
  }
  return state;
}

/**
 * @param {Uint8Array} state
 * @returns {Picture}
 */
function statePicture(state) {
  const at = CAPTURE.layout;
  const columns = state[at.columns];
  /** @param {number} index */
  const cell = index => ({
    code: state[at.knowledge + index] === KNOWLEDGE.unknown ? NaN : state[at.cells + index],
    guessed: state[at.knowledge + index] === KNOWLEDGE.guessed,
  });
  /**
   * @param {number} start
   * @param {number} length
   */
  const bytes = (start, length) => [...state.subarray(start, start + length)];
  return {
    rows: Array.from({ length: state[at.rows] }, (_, row) =>
      Array.from({ length: columns }, (__, column) => cell(row * columns + column)),
    ),
    glyphs: Array.from({ length: CELL.custom }, (_, code) =>
      (state[at.glyphs_known] >> code) & 1
        ? bytes(at.glyphs + code * CELL.height, CELL.height)
        : undefined,
    ),
    cursor: {
      column: state[at.cursor_column],
      row: state[at.cursor_row],
      underline: !!state[at.underline],
      block: !!state[at.block],
    },
    dark: !!state[at.dark],
    brightness: state[at.brightness] ? state[at.brightness + 1] : undefined,
    colour: state[at.colour] ? bytes(at.colour + 1, 3) : undefined,
  };
}

/** The findings that first or last happen in each step. */
const STEP_FINDINGS = (() => {
  /** @type {Map<number, Set<Finding>>} */
  const byStep = new Map();
  for (const finding of CAPTURE.findings) {
    for (const index of placesOf(finding)
      .map(stepAt)
      .filter(step => step >= 0)) {
      byStep.set(index, (byStep.get(index) ?? new Set()).add(finding));
    }
  }
  return byStep;
})();

/**
 * The tone of the worst finding in a step, or ''.
 * @param {number} index
 */
function stepTone(index) {
  const [worst] = STEP_FINDINGS.get(index) ?? [];
  return worst ? SEVERITY_TONES[worst.severity] : '';
}
