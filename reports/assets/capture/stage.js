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
  const switched = [...outputs].flatMap((level, index) => (level === '?' ? [] : `${index + 1} ${level === '1' ? 'on' : 'off'}`));
  const facts = [
    !!picture.cursor?.column && `Cursor at column ${picture.cursor.column}, row ${picture.cursor.row}.`,
    picture.brightness !== undefined && `Brightness ${picture.brightness}.`,
    switched.length > 0 && `Outputs: ${switched.join(', ')}.`,
  ];
  return [html('figure', {}, drawing, html('figcaption', {}, [...facts.filter(Boolean), ...legend].join(' ')))];
}

/**
 * @param {Step} step
 * @param {Place | undefined} place The byte there is marked.
 */
function byteView(step, place) {
  const bytes = step.bytes.split(' ').filter(Boolean);
  const marked = place && !step.device ? place.offset - step.offset : -1;
  return html('code', { class: 'bytes' },
    bytes.slice(0, STAGE.mostBytes).flatMap((pair, at) => [at === marked ? html('mark', {}, pair) : pair, ' ']),
    bytes.length > STAGE.mostBytes && `and ${grouped(bytes.length - STAGE.mostBytes)} more`);
}

class Stage {
  constructor() {
    this.index = 0;
    this.zoom = 1;
    /** @type {Place | undefined} */
    this.place = undefined;
    this.display = html('div', { id: 'display' });
    this.detail = html('div', { id: 'detail' });
    this.signal = html('div', { id: 'signal' });
    /**
     * @param {string} sign
     * @param {string} label
     * @param {number} factor
     */
    const zoomButton = (sign, label, factor) => html('button', {
      'aria-label': label, title: label, click: () => this.zoomBy(factor),
    }, sign);
    this.element = html('div', { class: 'stage' }, this.display,
      html('div', { class: 'card' }, this.detail,
        CAPTURE.waveform.length > 0 && html('div', { class: 'signal' }, this.signal,
          html('div', { class: 'zoom no-print' }, zoomButton('+', 'Zoom in', 2), zoomButton('−', 'Zoom out', 0.5)))));
  }

  /** @param {number} factor */
  zoomBy(factor) {
    this.zoom = Math.max(1 / STAGE.mostZoom, Math.min(STAGE.mostZoom, this.zoom * factor));
    this.show(this.index, this.place);
  }

  /**
   * @param {number} index
   * @param {Place} [place]
   */
  show(index, place) {
    const step = STEPS[index];
    this.index = index;
    this.place = place;
    fill(this.display, displayView(stateAfter(index + 1)));
    fill(this.detail,
      html('p', {}, html('strong', {}, step.title), ' ', html('span', { class: 'meaning' }, step.meaning)),
      html('p', {}, byteView(step, place)),
      html('p', { class: 'soft small' }, `From the ${step.device ? 'display' : 'host'}, at ${placeText(step)}.`),
      [...STEP_FINDINGS.get(index) ?? []].map(({ severity, code, message }) => (
        notice(`${SEVERITY_TONES[severity]} small`, html('strong', {}, `${code}: `), message))));
    fill(this.signal, drawSignal(step, this.zoom, place?.t));
  }
}
