/* What the page opens on: the outcome, and the matrix of units by chapter. */

/** @returns {[string, string]} The tone and the words. */
function headline() {
  /** @param {Verdict} verdict */
  const unitsWith = verdict => UNITS.filter(unit => unit.verdict === verdict).length;
  /** @param {number} count */
  const some = count => (UNITS.length === 1 ? 'The unit' : `${count} of ${UNITS.length} units`);
  const results = new Map(tally(CASES.map(item => item.result)));
  if (unitsWith('fail')) {
    return ['bad', `${some(unitsWith('fail'))} failed`];
  }
  if (unitsWith('error') || !UNITS.length) {
    return ['bad', `${some(unitsWith('error'))} could not be checked`];
  }
  if (UNITS.some(unit => unit.interrupted ?? RUN.interrupted)) {
    return ['warn', 'The run was interrupted'];
  }
  const words = results.has('known-failure') ? 'No new failure' : 'Nothing failed';
  const unverified = results.get('unverified');
  return unverified ? ['warn', `${words}; ${grouped(unverified)} unverified`] : ['good', words];
}

/** @param {Unit} unit */
function baselineNotices(unit) {
  const name = () => html('strong', {}, `${unit.name}: `);
  const regressions = (unit.regressions ?? []).map(({ id, was, now }) =>
    html(
      'li',
      {},
      html('code', {}, id),
      now ? ` fell from ${was} to ${now}` : ` vanished; it was ${was}`,
    ),
  );
  return [
    regressions.length > 0 &&
      disclosure(
        { class: 'notice bad', open: regressions.length < 6 },
        [name(), `${counted(regressions.length, 'regression')} against the baseline`],
        () => html('ul', {}, regressions),
      ),
    !!unit.fixed?.length &&
      notice('good', name(), `known failures that now pass: ${unit.fixed.join(', ')}`),
  ];
}

/**
 * One notice for each distinct remark, naming the units that it is about.
 * @param {string} tone
 * @param {(unit: Unit) => string[]} remarksOn
 */
function sharedNotices(tone, remarksOn) {
  return [...new Set(UNITS.flatMap(remarksOn))].map(remark => {
    const names = UNITS.filter(unit => remarksOn(unit).includes(remark)).map(unit => unit.name);
    const who = names.length > 1 && names.length === UNITS.length ? 'All units' : names.join(', ');
    return notice(tone, html('strong', {}, `${who}: `), remark.replace(`${who}: `, ''));
  });
}

function runNotices() {
  const simulated = UNITS.filter(unit => unit.simulated).length;
  const hashes = new Set(UNITS.map(unit => unit.vectors_sha256).filter(Boolean));
  return [
    simulated > 0 &&
      notice(
        'info',
        simulated === UNITS.length
          ? 'This was the built-in simulator: no physical display was tested.'
          : `The built-in simulator stood in for ${counted(simulated, 'unit')}.`,
      ),
    UNITS.some(unit => unit.interrupted ?? RUN.interrupted) &&
      notice('warn', 'A signal ended the run early, so these results are incomplete.'),
    hashes.size > 1 && notice('warn', 'These units were not all run with the same vectors.'),
    CASES.some(item => item.result.verdict === 'unverified') &&
      notice(
        'warn',
        html('strong', {}, 'Unverified is not a pass. '),
        'What could be observed held, but an expected effect was not seen. To verify it, add ',
        html('code', {}, '--operator'),
        ' and look, or ',
        html('code', {}, '--fixture'),
        ' to read the unit’s state.',
      ),
  ];
}

/** @param {[string, string][]} links The id and the title of each section. */
function pageHeader(links) {
  const [tone, words] = headline();
  const stations = [...new Set(UNITS.map(unit => unit.station ?? RUN.station).filter(Boolean))];
  const facts = [
    stations.join(', '),
    RUN.started,
    RUN.duration_s !== undefined && `${RUN.duration_s.toFixed(2)} s`,
    CASES.some(item => item.result.rounds.length > 1) &&
      'each vector counts once, by its worst round',
    RUN.version && `orbcheck ${RUN.version}`,
    RUN.vectors_sha256 && `vectors ${RUN.vectors_sha256.slice(0, 12)}`,
  ];
  document.title = `${words} · orbcheck`;
  return html(
    'header',
    {},
    html(
      'div',
      { class: 'row spread' },
      html('span', { class: 'brand' }, 'orbcheck run report'),
      html(
        'nav',
        { class: 'row small no-print' },
        links.map(([id, title]) => html('a', { href: `#${id}` }, title)),
      ),
    ),
    html('h1', { class: tone }, words),
    html('p', { class: 'soft small' }, facts.filter(Boolean).join(' · ')),
    html(
      'p',
      { class: 'row totals' },
      tally(CASES.map(item => item.result)).map(([verdict, count]) =>
        verdictBadge(verdict, `${grouped(count)} ${verdict}`),
      ),
    ),
  );
}

/**
 * @param {Unit} unit
 * @param {string} chapter
 * @param {Result[]} results
 * @param {ShowResults} show
 */
function matrixCell(unit, chapter, results, show) {
  if (!results.length) {
    return html('td');
  }
  const [[verdict, count]] = tally(results);
  const label = `${unit.name}, ${chapter}: ${tallyText(results)}`;
  return html(
    'td',
    {},
    html(
      'button',
      {
        class: `cell ${VERDICTS[verdict].tone}`,
        title: label,
        'aria-label': label,
        click: () => show({ unit, chapter }),
      },
      `${VERDICTS[verdict].sign} ${count}`,
      tallyBar(results),
    ),
  );
}

/** @param {ShowResults} show */
function matrixSection(show) {
  const rows = UNITS.map(unit => {
    const cases = CASES.filter(item => item.unit === unit);
    const differs = RUN.outliers.includes(RUN.units.indexOf(unit));
    return html(
      'tr',
      {},
      html(
        'th',
        { scope: 'row' },
        html('button', { class: 'link', click: () => show({ unit }) }, unit.name),
        html(
          'div',
          { class: 'soft small' },
          unit.model !== unit.name && (unit.model || 'not identified'),
          differs && ' · outlier',
        ),
      ),
      html('td', {}, verdictBadge(unit.verdict)),
      CHAPTERS.map(chapter =>
        matrixCell(
          unit,
          chapter,
          cases.filter(item => item.chapter === chapter).map(item => item.result),
          show,
        ),
      ),
    );
  });
  return html(
    'section',
    { id: 'matrix', 'aria-label': 'Units by chapter' },
    html(
      'div',
      { class: 'card' },
      table(['Unit', 'Verdict', ...CHAPTERS], rows, 'matrix'),
      html(
        'p',
        { class: 'soft small' },
        'A cell counts the worst verdict of its chapter, and its bar shows the mix. ' +
          'A unit’s pass means only that nothing failed.',
      ),
    ),
    sharedNotices('bad', unit => (unit.reason ? [unit.reason] : unit.suspects)),
    UNITS.flatMap(baselineNotices),
    runNotices(),
    sharedNotices('warn', unit => unit.notes ?? []),
  );
}
