/* The run against the manuals: which commands it covered, and where the manuals are unclear. */

/**
 * @param {Model} model
 * @param {ShowResults} show
 */
function modelCoverage(model, show) {
  const results = UNITS.filter(unit => findModel(unit.model) === model).flatMap(
    unit => unit.results,
  );
  const commands = model.commands.map(command => ({
    ...command,
    results: results.filter(result => result.opcodes.includes(command.opcode)),
  }));
  const worst = commands.map(command => tally(command.results)[0]?.[0]);
  const ran = commands.filter(command =>
    command.results.some(({ verdict }) => verdict !== 'skip' && verdict !== 'error'),
  );

  /** @param {string} opcode */
  const choose = opcode => () => show({ model: model.name, opcode });
  const chips = commands.map(({ opcode, name, results: own }, index) => {
    const look = VERDICTS[worst[index]] ?? { tone: 'untested', sign: '' };
    const label = `FE ${opcode} ${name}: ${tallyText(own) || 'no vector'}`;
    return html(
      'button',
      { class: `chip ${look.tone}`, title: label, 'aria-label': label, click: choose(opcode) },
      opcode,
      html('small', {}, look.sign),
    );
  });
  const rows = () =>
    commands.map(({ opcode, name, section: place, results: own }) =>
      tableRow(
        html('code', {}, `FE ${opcode}`),
        html('button', { class: 'link', click: choose(opcode) }, name),
        place,
        html(
          'span',
          { class: 'row' },
          own.length
            ? tally(own).map(([verdict, count]) => verdictBadge(verdict, `${count} ${verdict}`))
            : 'no vector',
        ),
      ),
    );
  return html(
    'div',
    { class: 'card' },
    html(
      'p',
      {},
      html('strong', {}, model.name),
      html(
        'span',
        { class: 'soft' },
        ` · ${ran.length} of ${commands.length} commands were exercised`,
      ),
    ),
    html('div', { class: 'chips' }, chips),
    disclosure({ class: 'small' }, 'By name', () =>
      table(['Opcode', 'Command', 'Section', 'Results'], rows()),
    ),
  );
}

/** @param {ShowResults} show */
function coverageSection(show) {
  const models = RUN.models.filter(model => UNITS.some(unit => findModel(unit.model) === model));
  return (
    models.length > 0 &&
    section(
      'coverage',
      'Coverage',
      models.map(model => modelCoverage(model, show)),
    )
  );
}

/** @param {ShowResults} show */
function readingRows(show) {
  const followed = UNITS.flatMap(unit =>
    Object.entries(unit.readings ?? {}).map(([id, reading]) => ({ id, reading, unit })),
  );
  return [...new Set(followed.map(({ id }) => id))].map(id => {
    const question = RUN.questions.find(entry => entry.id === id);
    const meanings = new Map(Object.entries(question?.readings ?? {}));
    const own = followed.filter(entry => entry.id === id);
    return tableRow(
      [
        html('button', { class: 'link', click: () => show({ query: id }) }, id),
        html('div', {}, question?.question),
      ],
      [...new Set(own.map(({ reading }) => reading))].map(reading =>
        html(
          'div',
          {},
          html('strong', {}, reading),
          ` ${meanings.get(reading) ?? ''} `,
          html(
            'div',
            { class: 'soft' },
            own
              .filter(entry => entry.reading === reading)
              .map(({ unit }) => unit.name)
              .join(', '),
          ),
        ),
      ),
    );
  });
}

/** @param {ShowResults} show */
function manualSection(show) {
  const readings = readingRows(show);
  const findings = (RUN.findings ?? []).map(({ id, summary, cites = [] }) =>
    tableRow(html('button', { class: 'link', click: () => show({ query: id }) }, id), [
      html('div', {}, summary),
      html('div', { class: 'soft' }, citeText(cites)),
    ]),
  );
  /**
   * @param {string} title
   * @param {string[]} headings
   * @param {HTMLElement[]} rows
   * @param {string} className
   */
  const card = (title, headings, rows, className = '') =>
    rows.length > 0 &&
    disclosure(
      { class: 'card', open: rows.length <= 8, 'data-print': true },
      html('strong', {}, `${title} (${rows.length})`),
      () => table(headings, rows, `pairs small ${className}`),
    );
  return (
    readings.length + findings.length > 0 &&
    section(
      'manuals',
      'Manuals',
      card(
        'Readings followed where a manual allows several',
        ['Question', 'Reading and units'],
        readings,
      ),
      card(
        'Inconsistencies that these vectors touch',
        ['Finding', 'What the manuals say'],
        findings,
        'findings',
      ),
    )
  );
}
