/* Ties the list, the slider and the stage together. The files are joined by name; this is last. */

class Timeline {
  constructor() {
    this.stage = new Stage();
    this.list = new StepList(index => this.select(index));
    this.slider = html('input', {
      id: 'slider',
      type: 'range',
      min: 0,
      max: STEPS.length - 1,
      'aria-label': 'Step',
      input: () => this.select(this.slider.valueAsNumber),
    });
    this.search = html('input', {
      id: 'search',
      type: 'search',
      placeholder: 'Filter by command, text or bytes',
      'aria-label': 'Filter the steps',
      input: () => {
        this.list.filter(this.search.value);
        this.showPosition();
      },
    });
    this.position = html('span', { id: 'position', class: 'soft small', role: 'status' });
    this.element = section(
      'timeline',
      'Timeline',
      limitNotice(),
      html(
        'div',
        { class: 'row controls no-print' },
        this.moveButton('first', '«', 'First step', -Infinity),
        this.moveButton('previous', '‹', 'Previous step', -1),
        this.moveButton('next', '›', 'Next step', 1),
        this.moveButton('last', '»', 'Last step', Infinity),
        html('div', { class: 'track' }, this.ticks(), this.slider),
        this.position,
      ),
      html(
        'div',
        { class: 'columns' },
        html('div', { class: 'listing no-print' }, this.search, this.list.element),
        this.stage.element,
      ),
    );
  }

  /**
   * @param {string} id
   * @param {string} sign
   * @param {string} label
   * @param {number} distance
   */
  moveButton(id, sign, label, distance) {
    return html(
      'button',
      { id, title: label, 'aria-label': label, click: () => this.list.move(distance) },
      sign,
    );
  }

  /** Where the findings lie along the slider. */
  ticks() {
    return html(
      'div',
      { class: 'ticks' },
      [...STEP_FINDINGS.keys()].reverse().map(index => {
        const tick = html('span', { class: stepTone(index) });
        tick.style.left = `${(100 * index) / Math.max(1, STEPS.length - 1)}%`;
        return tick;
      }),
    );
  }

  showPosition() {
    fill(
      this.position,
      `Step ${grouped(this.list.selected + 1)} of ${grouped(STEPS.length)}`,
      this.search.value && `; ${grouped(this.list.indexes.length)} listed`,
    );
  }

  /**
   * @param {number} index
   * @param {Place} [place]
   */
  select(index, place) {
    this.slider.valueAsNumber = index;
    this.list.reveal(index);
    this.stage.show(index, place);
    this.showPosition();
  }

  /** @param {Place} place */
  jumpTo(place) {
    this.search.value = '';
    this.list.filter('');
    this.select(stepAt(place), place);
    this.element.scrollIntoView();
    this.list.element.focus({ preventScroll: true });
  }
}

/** The timeline ends on this screen too, unless it was cut short or filtered. */
function finalScreenSection() {
  const state = applyChanges(stateAfter(STEPS.length), CAPTURE.final);
  const view = displayView(state);
  return (
    view.length > 0 &&
    (!STEPS.length || CAPTURE.final.length > 0) &&
    section('final', 'Final screen', view)
  );
}

function showCaptureReport() {
  const timeline = STEPS.length > 0 ? new Timeline() : undefined;
  showPage(
    captureHeader(),
    findingsSection(place => timeline?.jumpTo(place)),
    timeline?.element,
    finalScreenSection(),
    factsSection(),
  );
  timeline?.select(STEPS.length - 1);
}

showCaptureReport();
