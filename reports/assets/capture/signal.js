/* The waveform around a step, as it was captured. */

const SIGNAL = {
  width: 1000,
  lane: 34,
  high: 14,
  low: 30,
  mostEdges: 4000,
  margin: 0.25,
  shortest: 2e-5,
};

/**
 * @typedef {{times: number[], levels: string[]}} Trace
 *
 * @typedef {object} View
 * @property {number} zoom At 1, the step just fits.
 * @property {number} shift From the middle of the step, in widths of the view at zoom 1.
 * @property {number} [focus] The time of a finding, which is marked.
 */

/** @type {WeakMap<Stretch, Trace[]>} */
const unpacked = new WeakMap();

/**
 * One trace for each of the capture's lines.
 * @param {Stretch} stretch
 */
function tracesOf(stretch) {
  let traces = unpacked.get(stretch);
  if (!traces) {
    /** @type {Map<number, Trace>} */
    const byChannel = new Map(CAPTURE.lines.map(line => [line.channel, { times: [], levels: [] }]));
    let nanoseconds = 0;
    stretch.steps.forEach((step, index) => {
      nanoseconds += step;
      const trace = byChannel.get(stretch.channels[index]);
      trace?.times.push(stretch.start + nanoseconds / 1e9);
      trace?.levels.push(stretch.levels[index]);
    });
    traces = [...byChannel.values()];
    unpacked.set(stretch, traces);
  }
  return traces;
}

/**
 * Where a level is not known, nothing is drawn.
 * @param {Trace} trace
 * @param {number} from
 * @param {number} to
 * @param {(t: number) => number} x
 */
function tracePath({ times, levels }, from, to, x) {
  const first = Math.max(0, countWhile(times.length, at => times[at] <= from) - 1);
  let path = '';
  let drawing = false;
  for (
    let at = first;
    at < Math.min(times.length, first + SIGNAL.mostEdges) && Math.max(from, times[at]) <= to;
    at++
  ) {
    const y = levels[at] === '1' ? SIGNAL.high : SIGNAL.low;
    if (levels[at] !== '?') {
      path += drawing ? `V${y}` : `M${x(Math.max(from, times[at]))} ${y}`;
      path += `H${x(Math.min(to, times[at + 1] ?? to))}`;
    }
    drawing = levels[at] !== '?';
  }
  return path;
}

/** @param {number} seconds */
function durationText(seconds) {
  const [scale, unit] = seconds < 1e-3 ? [1e6, 'µs'] : seconds < 1 ? [1e3, 'ms'] : [1, 's'];
  return `${Number((seconds * Number(scale)).toPrecision(3))} ${unit}`;
}

/**
 * @param {Step} step
 * @param {View} view
 * @returns {Child}
 */
function drawSignal({ t, end }, { zoom, shift, focus }) {
  if (t === undefined || !CAPTURE.waveform.length) {
    return undefined;
  }
  const moment = focus ?? t;
  const length = Math.max((end ?? t) - t, SIGNAL.shortest);
  const stretch = CAPTURE.waveform.find(
    ({ start, end: stop }) => start <= moment + length && moment <= stop,
  );
  if (!stretch) {
    return html(
      'p',
      { class: 'soft small' },
      'The waveform is kept for the start of the timeline and ' +
        'around each finding. To see this part, decode again with --from and --to.',
    );
  }
  const whole = length * (1 + 2 * SIGNAL.margin);
  const span = whole / zoom;
  const from =
    (zoom > 1 && focus !== undefined ? focus : t + length / 2) + shift * whole - span / 2;
  /** @param {number} time */
  const x = time => Math.round(((time - from) / span) * SIGNAL.width * 10) / 10;
  const lanes = tracesOf(stretch).map((trace, lane) =>
    html(
      'div',
      { class: 'lane' },
      html(
        'span',
        {},
        [...new Set([CAPTURE.lines[lane].role, CAPTURE.lines[lane].name])].join(': '),
      ),
      svg(
        'svg',
        {
          viewBox: `0 0 ${SIGNAL.width} ${SIGNAL.lane}`,
          preserveAspectRatio: 'none',
          'aria-hidden': 'true',
        },
        svg('rect', { class: 'span', x: x(t), width: x(t + length) - x(t), height: SIGNAL.lane }),
        focus !== undefined && svg('path', { class: 'focus', d: `M${x(focus)} 0v${SIGNAL.lane}` }),
        svg('path', {
          class: 'trace',
          d: tracePath(trace, from, Math.min(from + span, stretch.end), x),
        }),
      ),
    ),
  );
  return [
    ...lanes,
    html(
      'div',
      { class: 'row axis soft' },
      html('span', {}, `${from.toFixed(6)} s`),
      html('span', {}, `${durationText(span)} across`),
    ),
  ];
}
