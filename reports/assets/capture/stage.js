/* Beside the list: the display, the bytes and the waveform at the selected step. */

const STAGE = { mostBytes: 512, mostZoom: 256 };

/**
 * @param {Uint8Array} state
 * @returns {HTMLElement[]}
 */
function displayView(state) {
  const picture = statePicture(state);
  if (!picture.rows.length) {
    return [];
  }
  const { drawing, legend } = drawScreen(picture);
  const outputs = String.fromCharCode(...state.subarray(CAPTURE.layout.outputs).filter(Boolean));
  const switched = [...outputs].flatMap((level, index) =>
    level === '?' ? [] : `${index + 1} ${level === '1' ? 'on' : 'off'}`,
  );
  const facts = [
    !!picture.cursor?.column &&
      `Cursor at column ${picture.cursor.column}, row ${picture.cursor.row}.`,
    picture.brightness !== undefined && `Brightness ${picture.brightness}.`,
    switched.length > 0 && `Outputs: ${switched.join(', ')}.`,
  ];
  return [
    html(
      'figure',
      {},
      drawing,
      html('figcaption', {}, [...facts.filter(Boolean), ...legend].join(' ')),
    ),
  ];
}

/**
 * @param {Step} step
 * @param {Place | undefined} place Of a finding: a command is marked whole, and text at that byte.
 */
function byteView(step, place) {
  const all = step.bytes.split(' ').filter(Boolean);
  const bytes = all.slice(0, STAGE.mostBytes);
  const start = place && step.kind === 'text' ? Math.max(0, place.offset - step.offset) : 0;
  const end = !place ? 0 : step.kind === 'text' ? start + 1 : bytes.length;
  const marked = bytes.slice(start, end).join(' ');
  return html(
    'code',
    { class: 'bytes' },
    bytes.slice(0, start).join(' '),
    ' ',
    marked && html('mark', {}, marked),
    ' ',
    bytes.slice(end).join(' '),
    all.length > bytes.length && ` and ${grouped(all.length - bytes.length)} more`,
  );
}

class Stage {
  constructor() {
    this.index = 0;
    /** @type {View} */
    this.view = { zoom: 1, shift: 0 };
    this.display = html('div', { id: 'display' });
    this.detail = html('div', { id: 'detail' });
    this.signal = html('div', { id: 'signal' });
    const buttons = html(
      'div',
      { class: 'zoom no-print' },
      this.viewButton('−', 'Zoom out', 0.5, 0),
      this.viewButton('+', 'Zoom in', 2, 0),
      this.viewButton('‹', 'Earlier', 1, -0.5),
      this.viewButton('›', 'Later', 1, 0.5),
    );
    this.element = html(
      'div',
      { class: 'stage' },
      this.display,
      html(
        'div',
        { class: 'card' },
        this.detail,
        CAPTURE.waveform.length > 0 && html('div', { class: 'signal' }, this.signal, buttons),
      ),
    );
  }

  /**
   * @param {string} sign
   * @param {string} label
   * @param {number} factor
   * @param {number} distance In widths of what is in view.
   */
  viewButton(sign, label, factor, distance) {
    const click = () => {
      const { view } = this;
      view.zoom = Math.max(1 / STAGE.mostZoom, Math.min(STAGE.mostZoom, view.zoom * factor));
      view.shift += distance / view.zoom;
      fill(this.signal, drawSignal(STEPS[this.index], view));
    };
    return html('button', { 'aria-label': label, title: label, click }, sign);
  }

  /**
   * @param {number} index
   * @param {Place} [place]
   */
  show(index, place) {
    const step = STEPS[index];
    this.index = index;
    this.view = { zoom: place ? 1 : this.view.zoom, shift: 0, focus: place?.t };
    fill(this.display, displayView(stateAfter(index + 1)));
    fill(
      this.detail,
      html(
        'p',
        {},
        html('strong', {}, step.title),
        ' ',
        html('span', { class: 'meaning' }, step.meaning),
      ),
      html('p', {}, byteView(step, place)),
      html('p', { class: 'soft small' }, `${senderText(step)}, at ${placeText(step)}.`),
      [...(STEP_FINDINGS.get(index) ?? [])].map(({ severity, code, message }) =>
        notice(`${SEVERITY_TONES[severity]} small`, html('strong', {}, `${code}: `), message),
      ),
    );
    fill(this.signal, drawSignal(step, this.view));
  }
}
