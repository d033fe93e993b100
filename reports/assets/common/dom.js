/* Building the page. Text only ever becomes a text node, so no data is read as markup. */

/** @typedef {Node | string | number | false | null | undefined} Leaf */
/** @typedef {Leaf | Leaf[]} Child */
/** @typedef {(event: any) => void} Listener */
/** @typedef {Record<string, string | number | boolean | undefined | Listener>} Attributes */

/**
 * Every block of data with this name, in order.
 * @param {string} name
 * @returns {any[]}
 */
function readData(name) {
  const blocks = document.querySelectorAll(`script[data-name="${name}"]`);
  return Array.from(blocks, block => JSON.parse(block.textContent ?? ''));
}

/**
 * Shows control and invisible characters, which could otherwise reorder or hide text.
 * @param {string} text
 */
function visible(text) {
  return text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, character => {
    const code = character.codePointAt(0) ?? 0;
    return code < 0x100 ? `\\x${hexByte(code)}` : `\\u${code.toString(16).toUpperCase()}`;
  });
}

/**
 * Replaces the children of `parent`. Empty ones are left out.
 * @param {Element} parent
 * @param {Child[]} children
 */
function fill(parent, ...children) {
  parent.replaceChildren();
  for (const child of children.flat()) {
    if (child instanceof Node) {
      parent.append(child);
    } else if (child || child === 0) {
      parent.append(visible(String(child)));
    }
  }
}

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes A function listens for the event that its key names.
 * @param {Child[]} children
 */
function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') {
      element.addEventListener(name, value);
    } else if (value !== undefined && value !== false) {
      element.setAttribute(name, value === true ? '' : visible(String(value)));
    }
  }
  fill(element, ...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function html(tag, attributes = {}, ...children) {
  return build(document.createElement(tag), attributes, children);
}

/**
 * The namespace comes from the page's own empty picture, so that the file holds no address.
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function svg(tag, attributes = {}, ...children) {
  const namespace = document.getElementById('svg')?.namespaceURI ?? null;
  return /** @type {SVGElement} */ (
    build(document.createElementNS(namespace, tag), attributes, children)
  );
}

/**
 * @param {string} id
 * @param {string} title
 * @param {Child[]} children
 */
function section(id, title, ...children) {
  return html('section', { id }, html('h2', {}, title), ...children);
}

/** @param {[string, Child][]} pairs Those without a value are left out. */
function factList(pairs) {
  return html(
    'dl',
    { class: 'facts' },
    pairs
      .filter(([, value]) => (Array.isArray(value) ? value.length : value || value === 0))
      .flatMap(([label, value]) => [html('dt', {}, label), html('dd', {}, value)]),
  );
}

/**
 * @param {string[]} headings
 * @param {HTMLElement[]} rows
 */
function table(headings, rows, className = '') {
  return html(
    'div',
    { class: 'scroll' },
    html(
      'table',
      { class: className },
      html(
        'thead',
        {},
        html(
          'tr',
          {},
          headings.map(text => html('th', { scope: 'col' }, text)),
        ),
      ),
      html('tbody', {}, rows),
    ),
  );
}

/** @param {Child[]} cells */
function tableRow(...cells) {
  return html(
    'tr',
    {},
    cells.map(cell => html('td', {}, cell)),
  );
}

/**
 * A disclosure whose body is built when it is first opened.
 * @param {Attributes} attributes
 * @param {Child} summary
 * @param {() => Child} makeBody
 */
function disclosure(attributes, summary, makeBody) {
  const details = html('details', attributes, html('summary', {}, summary));
  const complete = () => {
    if (details.open && details.children.length === 1) {
      details.append(html('div', { class: 'body' }, makeBody()));
    }
  };
  details.addEventListener('toggle', complete);
  complete();
  return details;
}

/**
 * Opens a disclosure at once; the browser's own event would come too late for printing.
 * @param {Element} details
 */
function unfold(details) {
  details.setAttribute('open', '');
  details.dispatchEvent(new Event('toggle'));
}

/**
 * @param {string} tone
 * @param {Child[]} children
 */
function notice(tone, ...children) {
  return html('p', { class: `notice ${tone}` }, ...children);
}

/** @param {Child[]} children */
function showPage(...children) {
  const main = html('main', {}, ...children);
  document.getElementById('fallback')?.remove();
  document.body.prepend(main);
  window.addEventListener('beforeprint', () =>
    main.querySelectorAll('[data-print]').forEach(unfold),
  );
}
