/* A display as a dot-matrix picture. One unit of the drawing is one dot. */

/**
 * @typedef {object} Cell
 * @property {number} code NaN if it is not known.
 * @property {boolean} [guessed] Its place on the screen is assumed.
 * @property {boolean} [marked]
 *
 * @typedef {object} Picture
 * @property {Cell[][]} rows
 * @property {(number[] | undefined)[]} glyphs The rows of each custom glyph that is known.
 * @property {{column?: number, row?: number, underline?: boolean, block?: boolean}} [cursor]
 * @property {boolean} [dark]
 * @property {number[]} [colour] The backlight's red, green and blue.
 * @property {number} [brightness] From 0 to 255.
 */

/** @type {{shapes: string[], depends_on_rom: number[]}} */
const FONT = readData('font')[0];
const SHAPES = FONT.shapes.map(parseHex);
const ROM_CODES = new Set(FONT.depends_on_rom);
const CELL = { width: 5, height: 8, across: 6, down: 9.5, margin: 2.5, dot: 0.88, custom: 8 };
const SOLID_CELL = Array(CELL.height).fill(0x1f);
const UNDERLINE = [...Array(CELL.height - 1).fill(0), 0x1f];

/** The layers of the picture from the bottom up, with what each means if it needs saying. */
const LAYERS = {
  marked: '',
  unlit: '',
  lit: '',
  block: '',
  digit: '',
  unknown: 'Hatched: unknown.',
  undrawn: 'Dashed box: a custom glyph, by number, whose dots were not seen.',
  guessed: 'Dotted line: the place is assumed.',
  rom: 'Blue bar: the shape depends on the character ROM.',
};

/**
 * @param {number[]} dots
 * @param {number} left
 * @param {number} top
 */
function dotsPath(dots, left, top) {
  let path = '';
  dots.forEach((bits, y) => {
    for (let x = 0; x < CELL.width; x++) {
      if ((bits >> (CELL.width - 1 - x)) & 1) {
        path += `M${left + x} ${top + y}h${CELL.dot}v${CELL.dot}h-${CELL.dot}z`;
      }
    }
  });
  return path;
}

/**
 * What one cell adds to each layer.
 * @param {Picture} picture
 * @param {Cell} cell
 * @param {number} x
 * @param {number} y
 * @returns {Partial<Record<keyof LAYERS, string | false>>}
 */
function cellPaths(picture, cell, x, y) {
  const box = `M${x - 0.55} ${y - 0.6}h6v9.1h-6z`;
  if (Number.isNaN(cell.code)) {
    return {
      unknown: `M${x} ${y + 3}l3-3M${x} ${y + 6}l5-5M${x + 1} ${y + 8}l4-4M${x + 4} ${y + 8}l1-1`,
    };
  }
  const dots = cell.code < CELL.custom ? picture.glyphs[cell.code] : SHAPES[cell.code];
  return {
    marked: cell.marked && box,
    unlit: dotsPath(SOLID_CELL, x, y),
    lit: dots && dotsPath(dots, x, y),
    digit: !dots && dotsPath(SHAPES['0'.charCodeAt(0) + cell.code], x, y),
    undrawn: !dots && box,
    guessed: cell.guessed && `M${x} ${y + 8.5}h5`,
    rom: ROM_CODES.has(cell.code) && `M${x} ${y + 8.2}h4.9v.7h-4.9z`,
  };
}

/** @param {Picture} picture */
function picturePaths(picture) {
  const paths = Object.fromEntries(Object.keys(LAYERS).map(layer => [layer, '']));
  const { cursor } = picture;
  picture.rows.forEach((cells, row) =>
    cells.forEach((cell, column) => {
      const x = CELL.margin + column * CELL.across;
      const y = CELL.margin + row * CELL.down;
      for (const [layer, path] of Object.entries(cellPaths(picture, cell, x, y))) {
        paths[layer] += path || '';
      }
      if (cursor?.column === column + 1 && cursor.row === row + 1) {
        paths.lit += cursor.underline ? dotsPath(UNDERLINE, x, y) : '';
        paths.block += cursor.block ? dotsPath(SOLID_CELL, x, y) : '';
      }
    }),
  );
  return paths;
}

/** @param {Picture} picture */
function pictureText(picture) {
  /** @param {Cell} cell */
  const character = ({ code }) =>
    Number.isNaN(code)
      ? '{??}'
      : code < CELL.custom || ROM_CODES.has(code)
        ? `{${hexByte(code)}}`
        : String.fromCharCode(code);
  return picture.rows.map(cells => cells.map(character).join('')).join(' | ');
}

/**
 * The glass never goes black, so that the dots can still be read.
 * @param {Picture} picture
 */
function glassColour({ colour, brightness = 255 }) {
  const coolWhite = [205, 226, 250];
  const lit = colour?.map((level, part) => coolWhite[part] * (0.5 + level / 510)) ?? [185, 215, 90];
  return `rgb(${lit.map(level => Math.round(level * (0.6 + (0.4 * brightness) / 255))).join(' ')})`;
}

/**
 * @param {Picture} picture
 * @returns {{drawing: SVGElement, legend: string[]}}
 */
function drawScreen(picture) {
  const paths = picturePaths(picture);
  const columns = Math.max(1, ...picture.rows.map(cells => cells.length));
  const width = 2 * CELL.margin + (columns - 1) * CELL.across + CELL.width;
  const height = 2 * CELL.margin + (picture.rows.length - 1) * CELL.down + CELL.height;
  const used = Object.entries(LAYERS).filter(([layer]) => paths[layer]);
  const drawing = svg(
    'svg',
    {
      class: picture.dark ? 'lcd dark' : 'lcd',
      viewBox: `0 0 ${width} ${height}`,
      role: 'img',
      'aria-label': pictureText(picture),
    },
    used.map(([layer]) => svg('path', { class: layer, d: paths[layer] })),
  );
  if (!picture.dark) {
    drawing.style.setProperty('--glass', glassColour(picture));
  }
  const legend = used.map(([, meaning]) => meaning).filter(Boolean);
  return { drawing, legend: picture.dark ? ['Switched off.', ...legend] : legend };
}
