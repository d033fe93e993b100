/* What is wrong with the capture, and what is known about it. */

/** @typedef {(place: Place) => void} JumpTo */

function captureHeader() {
  const counts = Object.keys(SEVERITY_TONES).map(severity => ({
    severity,
    count: CAPTURE.findings.filter(finding => finding.severity === severity).length,
  }));
  const [errors, warnings] = counts;
  const isEmpty = CAPTURE.findings.some(finding => finding.code === 'no-traffic');
  const words = [
    errors.count ? counted(errors.count, 'error') : isEmpty ? 'No traffic' : 'No errors found',
    ...counts
      .slice(1)
      .filter(({ count }) => count)
      .map(({ severity, count }) => counted(count, severity)),
  ];
  document.title = `${visible(CAPTURE.source)} · orbcheck`;
  return html(
    'header',
    {},
    html('span', { class: 'brand' }, 'orbcheck capture report'),
    html(
      'h1',
      { class: errors.count ? 'bad' : warnings.count ? 'warn' : 'good' },
      words.join(', '),
    ),
    html(
      'p',
      { class: 'soft small' },
      [
        CAPTURE.source,
        ...CAPTURE.facts
          .filter(([label]) => label === 'Bus' || label === 'Model')
          .map(([, value]) => value),
        CAPTURE.ignored > 0 && `${counted(CAPTURE.ignored, 'finding')} silenced`,
      ]
        .filter(Boolean)
        .join(' · '),
    ),
  );
}

/**
 * @param {string} label
 * @param {Place} place
 * @param {JumpTo} jumpTo
 */
function placeLink(label, place, jumpTo) {
  const text = `${label} ${placeText(place)}`;
  return stepAt(place) < 0
    ? html('span', { class: 'soft' }, text, STEPS.length > 0 && ' (beyond the timeline)')
    : html('button', { class: 'link', click: () => jumpTo(place) }, text);
}

/**
 * @param {Finding} finding
 * @param {JumpTo} jumpTo
 */
function findingCard(finding, jumpTo) {
  const { code, severity, count, cites } = finding;
  const [first, last] = placesOf(finding);
  const manual = cites.map(cite => `${cite.model} manual, section ${cite.section}`);
  return html(
    'article',
    { class: `card finding ${SEVERITY_TONES[severity]}` },
    html(
      'div',
      { class: 'row' },
      html('span', { class: 'badge' }, severity),
      html('code', {}, html('strong', {}, code)),
      count > 1 && html('span', { class: 'soft' }, `${grouped(count)} times`),
      html(
        'span',
        { class: 'row places small' },
        placeLink(count > 1 ? 'first at' : 'at', first, jumpTo),
        count > 1 && placeLink('last at', last, jumpTo),
      ),
    ),
    html('p', {}, finding.message),
    finding.remedy && html('p', {}, html('strong', {}, 'Remedy: '), finding.remedy),
    html('p', { class: 'soft small' }, [...manual, finding.finding].filter(Boolean).join(' · ')),
  );
}

/**
 * A long list must not push the timeline out of sight, so its tail starts folded away.
 * @param {JumpTo} jumpTo
 */
function findingsSection(jumpTo) {
  const cards = CAPTURE.findings.map(finding => findingCard(finding, jumpTo));
  const shown = cards.length > 5 ? 4 : 5;
  const rest = cards.slice(shown);
  return (
    cards.length > 0 &&
    html(
      'section',
      { id: 'findings', 'aria-label': 'Findings' },
      cards.slice(0, shown),
      rest.length > 0 &&
        disclosure({ 'data-print': true }, counted(rest.length, 'more finding'), () => rest),
    )
  );
}

function limitNotice() {
  const { left_out: leftOut, limit } = CAPTURE;
  return (
    leftOut &&
    notice(
      'warn',
      html(
        'strong',
        {},
        `${counted(leftOut.steps, 'step')} from ${placeText(leftOut)} on are left out. `,
      ),
      `A timeline holds ${grouped(limit.steps)} steps or ${limit.megabytes} MB of traffic; ` +
        'the findings and totals cover everything. ',
      ...(leftOut.t === undefined
        ? [
            'This input has no times for ',
            html('code', {}, '--from'),
            ' and ',
            html('code', {}, '--to'),
            ' to choose from: split the file, or use ',
            html('code', {}, '--format jsonl'),
            '.',
          ]
        : [
            'Choose another time window with ',
            html('code', {}, `--from ${Math.floor(leftOut.t * 1e6) / 1e6}`),
            ' and ',
            html('code', {}, '--to'),
            '.',
          ]),
    )
  );
}

function factsSection() {
  const most = Math.max(...CAPTURE.counts.map(({ count }) => count));
  const rows = [...CAPTURE.counts]
    .sort((a, b) => b.count - a.count)
    .map(({ opcode, name, count }) => {
      const share = html('div', { class: 'share' });
      share.style.width = `${(100 * count) / most}%`;
      return tableRow(html('code', {}, `FE ${hexByte(opcode)}`), name, grouped(count), share);
    });
  return section(
    'summary',
    'Summary',
    html(
      'div',
      { class: 'columns' },
      html('div', { class: 'card' }, factList(CAPTURE.facts)),
      rows.length > 0 &&
        html(
          'div',
          { class: 'card' },
          table(['Opcode', 'Command', 'Count', ''], rows, 'counts small'),
        ),
    ),
  );
}
