/* The list of steps. Only the rows in view exist, so its length costs nothing. */

const LIST = { rowHeight: 26, spareRows: 8, shownCharacters: 120 };

/**
 * @param {Step} step
 * @returns {HTMLElement[]}
 */
function stepCells(step) {
  return [
    html('span', { class: 'when' }, step.t?.toFixed(6) ?? step.offset),
    html('span', { class: 'soft', title: senderText(step) }, step.device ? '←' : '→'),
    html('code', {}, step.bytes.slice(0, LIST.shownCharacters)),
    html(
      'span',
      {},
      html('strong', {}, step.title),
      ' ',
      html('span', { class: 'meaning' }, step.meaning.slice(0, LIST.shownCharacters)),
    ),
  ];
}

class StepList {
  /** @param {(index: number) => void} select */
  constructor(select) {
    this.select = select;
    this.selected = 0;
    /** The steps that pass the filter, in order. */
    this.indexes = STEPS.map((_, index) => index);
    this.rows = html('div', { class: 'rows' });
    this.element = html(
      'div',
      {
        id: 'steps',
        role: 'listbox',
        tabindex: 0,
        'aria-label': 'Steps',
        scroll: () => this.draw(),
        keydown: event => this.handleKey(event),
      },
      this.rows,
    );
    this.element.style.setProperty('--row', `${LIST.rowHeight}px`);
    new ResizeObserver(() => this.draw()).observe(this.element);
  }

  /** @param {string} query */
  filter(query) {
    const matches = matcher(query);
    this.indexes = [];
    STEPS.forEach(({ kind, title, meaning, bytes }, index) => {
      if (!query || matches(`${kind} ${title} ${meaning} ${bytes}`)) {
        this.indexes.push(index);
      }
    });
    this.reveal(this.selected);
  }

  /** How many listed steps come before the selected one. */
  position() {
    return countWhile(this.indexes.length, at => this.indexes[at] < this.selected);
  }

  /** @param {number} distance In listed steps. */
  move(distance) {
    const position = this.position();
    const isListed = this.indexes[position] === this.selected;
    const target = position + distance - (distance > 0 && !isListed ? 1 : 0);
    if (this.indexes.length) {
      this.select(this.indexes[Math.max(0, Math.min(this.indexes.length - 1, target))]);
    }
  }

  /** @param {KeyboardEvent} event */
  handleKey(event) {
    const page = Math.floor(this.element.clientHeight / LIST.rowHeight) - 1;
    const distance = {
      ArrowDown: 1,
      ArrowRight: 1,
      ArrowUp: -1,
      ArrowLeft: -1,
      PageDown: page,
      PageUp: -page,
      End: Infinity,
      Home: -Infinity,
    }[event.key];
    if (distance && !event.altKey) {
      event.preventDefault();
      this.move(distance);
    }
  }

  /** @param {number} index */
  reveal(index) {
    this.selected = index;
    this.rows.style.height = `${this.indexes.length * LIST.rowHeight}px`;
    const top = this.position() * LIST.rowHeight;
    const { scrollTop, clientHeight } = this.element;
    if (top < scrollTop || top + LIST.rowHeight > scrollTop + clientHeight) {
      this.element.scrollTop = top - clientHeight / 2;
    }
    this.element.setAttribute('aria-activedescendant', `step-${index}`);
    this.draw();
  }

  draw() {
    const first = Math.max(0, Math.floor(this.element.scrollTop / LIST.rowHeight) - LIST.spareRows);
    const count = Math.ceil(this.element.clientHeight / LIST.rowHeight) + 2 * LIST.spareRows;
    fill(
      this.rows,
      this.indexes.slice(first, first + count).map((index, at) => {
        const row = html(
          'div',
          {
            id: `step-${index}`,
            class: `step ${stepTone(index)}`,
            role: 'option',
            'aria-selected': String(index === this.selected),
            'aria-posinset': first + at + 1,
            'aria-setsize': this.indexes.length,
            click: () => this.select(index),
          },
          stepCells(STEPS[index]),
        );
        row.style.top = `${(first + at) * LIST.rowHeight}px`;
        return row;
      }),
    );
  }
}
