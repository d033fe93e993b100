/* One result in full: both sides of a failure, the manual, and the wire transcript. */

const LARGEST_SCREEN = { columns: 40, rows: 4 };

/**
 * @param {string[]} rows
 * @returns {Cell[][]}
 */
function readRows(rows) {
  return rows.slice(0, LARGEST_SCREEN.rows).map(row =>
    parseHex(row)
      .slice(0, LARGEST_SCREEN.columns)
      .map(code => ({ code })),
  );
}

/**
 * @param {State} state
 * @returns {Picture}
 */
function readState({ screen = [], glyphs = [], cursor, settings = {} }) {
  /**
   * @param {unknown} text
   * @param {number} length
   */
  const bytes = (text, length) => {
    const parsed = parseHex(String(text));
    return parsed.length === length && !parsed.includes(NaN) ? parsed : undefined;
  };
  return {
    rows: readRows(screen),
    glyphs: glyphs.map(rows => bytes(rows, CELL.height)),
    cursor,
    dark: settings.display_on === false,
    colour: bytes(settings.colour, 3),
    brightness: typeof settings.brightness === 'number' ? settings.brightness : undefined,
  };
}

/**
 * Marks the cells that both pictures know and that differ, and describes each.
 * @param {Picture} expected
 * @param {Picture} seen
 */
function markDifferences(expected, seen) {
  return expected.rows.flatMap((cells, row) =>
    cells.flatMap((cell, column) => {
      const other = seen.rows[row]?.[column];
      if (!other || Number.isNaN(cell.code + other.code) || cell.code === other.code) {
        return [];
      }
      cell.marked = other.marked = true;
      const place = `column ${column + 1}, row ${row + 1}`;
      return `${place} is ${hexByte(other.code)}, not ${hexByte(cell.code)}`;
    }),
  );
}

/**
 * One glyph, from the runner's words for it: "0 = 0C 12 12 0C 00 00 00 00".
 * @param {string} text
 */
function glyphPicture(text = '') {
  const rows = /^\d = ([\dA-F ]+)$/.exec(text)?.[1];
  return rows === undefined ? undefined : readState({ screen: ['00'], glyphs: [rows] });
}

/**
 * The pictures that bear on a failure, as expected and as seen. Either may be missing.
 * @param {Failure} failure
 * @returns {(Picture | undefined)[]}
 */
function failurePictures(failure) {
  const { what, expected_screen: rows = [], state } = failure;
  const seen = state?.screen?.length ? readState(state) : undefined;
  if (what === 'glyphs') {
    return [glyphPicture(failure.expected), glyphPicture(failure.received)];
  }
  if (what === 'bars' || what === 'digits') {
    return [undefined, seen];
  }
  // A screen is expected as codes, so both sides are drawn with the unit's glyphs.
  const expected = { ...seen, glyphs: seen?.glyphs ?? [], cursor: undefined, rows: readRows(rows) };
  return rows.length ? [expected, seen] : [];
}

/** @param {Failure} failure */
function failureScreens(failure) {
  const [expected, seen] = failurePictures(failure);
  const differences = expected && seen ? markDifferences(expected, seen) : [];
  const legend = new Set();
  /**
   * @param {string} title
   * @param {Picture | undefined} picture
   */
  const figure = (title, picture) => {
    const screen = picture && drawScreen(picture);
    screen?.legend.forEach(line => legend.add(line));
    return (
      screen &&
      html('figure', { class: title.toLowerCase() }, html('figcaption', {}, title), screen.drawing)
    );
  };
  const figures = [figure('Expected', expected), figure('Received', seen)];
  const listed = differences.slice(0, 3).join('; ') + (differences.length > 3 ? '; …' : '.');
  const words =
    differences.length > 0 ? `${counted(differences.length, 'cell')} marked: ${listed}` : '';
  return {
    differ: differences.length > 0,
    view:
      (expected || seen) &&
      html(
        'div',
        {},
        html('div', { class: failure.what === 'glyphs' ? 'screens glyph' : 'screens' }, figures),
        html('p', { class: 'soft small' }, [words, ...legend].join(' ')),
      ),
  };
}

/** @param {TranscriptEntry[]} entries */
function transcriptTable(entries) {
  return table(
    ['Seconds', 'From', 'Bytes', 'Meaning', 'Role'],
    entries.map(entry => {
      const row = tableRow(
        entry.t?.toFixed(4),
        entry.from === 'device' ? 'display' : entry.from,
        html('code', {}, entry.bytes),
        [entry.meaning, entry.note].filter(Boolean).join('; '),
        entry.role,
      );
      row.classList.toggle('aside', !!entry.role && entry.role !== 'step');
      row.classList.toggle('device', entry.from === 'device');
      return row;
    }),
    'transcript small',
  );
}

/**
 * Set-up is the same for every vector, so it starts folded away.
 * @param {TranscriptEntry[]} entries
 */
function resultTranscript(entries) {
  const setUp = entries.filter(entry => entry.role === 'setup').length;
  const holder = html('div', {}, transcriptTable(entries.filter(entry => entry.role !== 'setup')));
  const showAll = html(
    'button',
    {
      class: 'link small no-print',
      click: () => {
        showAll.remove();
        fill(holder, transcriptTable(entries));
      },
    },
    `Show ${counted(setUp, 'line')} of set-up`,
  );
  return [
    html('div', { class: 'row' }, html('h3', {}, 'On the wire'), setUp > 0 && showAll),
    holder,
  ];
}

/** @param {Case} item */
function resultDetail({ unit, result }) {
  const { failure = {} } = result;
  const screens = failureScreens(failure);
  /** @param {string | undefined} text */
  const side = text =>
    text !== undefined &&
    !(screens.differ && failure.what === 'screen') &&
    html('code', {}, text || 'nothing');
  /** @param {string[]} texts */
  const lines = texts => texts.map(text => html('div', {}, text));
  return [
    screens.view,
    factList([
      ['Reason', result.reason],
      ['Known as', result.known],
      ['Sent', failure.sent && html('code', {}, failure.sent)],
      ['Expected', side(failure.expected)],
      ['Received', side(failure.received)],
      ['Commands', lines(result.opcodes.map(opcode => commandName(unit, opcode)))],
      ['Manual', citeText(result.cites)],
      [
        'Rounds',
        result.rounds.length > 1 && tallyText(result.rounds.map(verdict => ({ verdict }))),
      ],
      ['Observed by', result.observed_by?.join(', ')],
      ['Not seen', result.unseen?.join(', ')],
      [
        'Operator',
        lines(
          (result.answers ?? []).map(({ question = '', answer = '' }) => `${question} ${answer}`),
        ),
      ],
      ['Readings', lines(Object.entries(result.readings ?? {}).map(pair => pair.join(': ')))],
      ['Findings', result.findings?.join(', ')],
      ['Hazards', result.hazards?.join(', ')],
    ]),
    ...(result.transcript.length ? resultTranscript(result.transcript) : []),
  ];
}
