/* Numbers and bytes as text. */

/** @param {number} byte */
function hexByte(byte) {
  return byte.toString(16).toUpperCase().padStart(2, '0');
}

/**
 * Pairs of hex digits between spaces. Anything else, such as ??, becomes NaN.
 * @param {string} text
 */
function parseHex(text) {
  return text
    .split(' ')
    .filter(Boolean)
    .map(pair => (/^[0-9a-f]{2}$/i.test(pair) ? parseInt(pair, 16) : NaN));
}

/** @param {number} count */
function grouped(count) {
  return count.toLocaleString('en-US');
}

/**
 * @param {number} count
 * @param {string} noun
 */
function counted(count, noun) {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/**
 * A test of whether a text holds every word of `query`, in any letter case.
 * @param {string} query
 * @returns {(text: string) => boolean}
 */
function matcher(query) {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  return text => {
    const lower = text.toLowerCase();
    return words.every(word => lower.includes(word));
  };
}
