/* Puts the run report together. The files are joined in order of name, and this one is last. */

function showRunReport() {
  const results = new ResultList();
  /** @type {ShowResults} */
  const show = choice => results.choose(choice);
  const sections = [
    results.element,
    batchSection(),
    coverageSection(show),
    manualSection(show),
    unitsSection(),
  ].flatMap(element => element || []);
  showPage(
    pageHeader(sections.map(element => [element.id, element.firstChild?.textContent ?? ''])),
    matrixSection(show),
    sections,
  );
}

showRunReport();
