/* The list of results, worst first, with its filters. */

/**
 * @typedef {{unit?: Unit, chapter?: string, model?: string, opcode?: string,
 *   query?: string}} Choice
 * @typedef {(choice: Choice) => void} ShowResults Narrows the list to a choice and goes to it.
 */

const RESULTS = { firstPage: 15, page: 200, opened: 2, printed: 300 };

/** @type {WeakMap<Case, string>} */
const searchTexts = new WeakMap();

/** @param {Case} item */
function searchText(item) {
  const { unit, result } = item;
  const text =
    searchTexts.get(item) ??
    [
      unit.name,
      unit.model,
      result.id,
      result.title,
      result.reason,
      result.known,
      result.verdict,
      result.opcodes.map(opcode => commandName(unit, opcode)),
      result.cites.map(cite => cite.section),
      result.findings,
      Object.keys(result.readings ?? {}),
    ]
      .flat()
      .join(' ');
  searchTexts.set(item, text);
  return text;
}

/**
 * @param {Case} item
 * @param {boolean} open
 */
function resultRow(item, open) {
  const { unit, result } = item;
  return disclosure(
    { class: 'result', open, 'data-verdict': result.verdict },
    [
      verdictBadge(result.verdict),
      html(
        'span',
        { class: 'what' },
        html('code', {}, result.id),
        html('span', { class: 'soft' }, result.title),
      ),
      html('span', { class: 'who small' }, unit.name),
    ],
    () => resultDetail(item),
  );
}

/**
 * @param {string} name
 * @param {string[]} options
 * @param {() => void} change
 */
function filterSelect(name, options, change) {
  return html(
    'select',
    { id: `${name}-filter`, 'aria-label': `Filter by ${name}`, change },
    [`All ${name}s`, ...options].map(text => html('option', {}, text)),
  );
}

class ResultList {
  constructor() {
    const update = () => this.update();
    this.search = html('input', {
      id: 'search',
      type: 'search',
      'aria-label': 'Search the results',
      input: update,
      placeholder: 'Search ids, commands, reasons, sections',
    });
    this.unit = filterSelect(
      'unit',
      UNITS.map(unit => unit.name),
      update,
    );
    this.chapter = filterSelect('chapter', CHAPTERS, update);
    this.verdicts = tally(CASES.map(item => item.result)).map(([verdict]) =>
      html('input', { type: 'checkbox', value: verdict, checked: true, change: update }),
    );
    /** @type {Choice} What only a link from another section can choose. */
    this.command = {};
    this.status = html('p', { id: 'status', class: 'soft small', role: 'status' });
    this.list = html('div', { class: 'results' });
    this.more = html('button', { class: 'more no-print', click: () => this.extend(RESULTS.page) });
    /** @type {Case[]} */
    this.chosen = [];

    this.element = section(
      'results',
      'Results',
      html(
        'div',
        { class: 'row filters no-print' },
        this.search,
        this.unit,
        this.chapter,
        this.verdicts.map(box =>
          html('label', {}, box, verdictBadge(/** @type {Verdict} */ (box.value))),
        ),
      ),
      this.status,
      this.list,
      this.more,
    );
    window.addEventListener('beforeprint', () => this.openFailures());
    this.update();
  }

  /** @param {Choice} choice */
  choose(choice) {
    this.search.value = choice.query ?? '';
    this.unit.selectedIndex = choice.unit ? UNITS.indexOf(choice.unit) + 1 : 0;
    this.chapter.selectedIndex =
      choice.chapter === undefined ? 0 : CHAPTERS.indexOf(choice.chapter) + 1;
    this.verdicts.forEach(box => {
      box.checked = true;
    });
    this.command = choice;
    this.update();
    this.element.scrollIntoView();
    this.list.querySelector('summary')?.focus({ preventScroll: true });
  }

  update() {
    const unit = UNITS[this.unit.selectedIndex - 1];
    const chapter = CHAPTERS[this.chapter.selectedIndex - 1];
    const verdicts = this.verdicts.filter(box => box.checked).map(box => box.value);
    const matches = matcher(this.search.value);
    const { model, opcode } = this.command;
    this.chosen = CASES.filter(
      item =>
        (!unit || item.unit === unit) &&
        (chapter === undefined || item.chapter === chapter) &&
        verdicts.includes(item.result.verdict) &&
        (!opcode ||
          (findModel(item.unit.model)?.name === model && item.result.opcodes.includes(opcode))) &&
        (!this.search.value || matches(searchText(item))),
    );

    const narrowed = this.chosen.length < CASES.length;
    fill(
      this.status,
      narrowed && `${grouped(this.chosen.length)} of `,
      counted(CASES.length, 'result'),
      opcode && `, for FE ${opcode} on the ${model}`,
      '. ',
      narrowed &&
        html(
          'button',
          { class: 'link no-print', click: () => this.choose({}) },
          'Clear the filters',
        ),
    );
    fill(this.list);
    this.extend(RESULTS.firstPage);
  }

  /** @param {number} count */
  extend(count) {
    const shown = this.list.children.length;
    this.chosen.slice(shown, shown + count).forEach((item, index) => {
      const open = item.result.verdict === 'fail' && shown + index < RESULTS.opened;
      this.list.append(resultRow(item, open || this.chosen.length === 1));
    });
    const left = this.chosen.length - this.list.children.length;
    this.more.hidden = left === 0;
    fill(this.more, `Show more (${grouped(left)} left)`);
    this.list.dataset.left = left ? `${counted(left, 'more result')} not printed` : '';
  }

  /** Paper cannot be clicked. */
  openFailures() {
    const failures = this.chosen.filter(item => item.result.verdict === 'fail').length;
    this.extend(Math.max(0, Math.min(failures, RESULTS.printed) - this.list.children.length));
    this.list.querySelectorAll('[data-verdict=fail]').forEach(unfold);
  }
}
