// Searches the book's sections. `Stemmer` and `stopwords` are Sphinx's.
(() => {
  const WORD = /[\p{L}\p{N}]+/gu;
  const EXCERPT = 220; // letters
  const [stemmer, known] = [new Stemmer(), new Map()];
  const unaccented = (word) => word.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const words = (text) => text.match(WORD) ?? [];
  const stem = (word) => known.get(word) ?? known.set(word, stemmer.stemWord(unaccented(word))).get(word);
  const phrase = (text) => words(text).map(stem).join(" ");

  const query = (new URLSearchParams(location.search).get("q") ?? "").normalize().trim();
  const telling = words(query).filter((word) => !stopwords.includes(unaccented(word)));
  const asked = telling.length ? telling : words(query);

  // A test for each word asked. One that the book does not have whole may be the start of another.
  const all = new Set(SEARCH_INDEX.flatMap(({ title, text }) => words(`${title} ${text}`).map(stem)));
  const tests = asked.map((part) =>
    all.has(stem(part))
      ? (word) => stem(word) === stem(part)
      : (word) => stem(word) === stem(part) || unaccented(word).startsWith(unaccented(part)),
  );
  const isAsked = (word) => tests.some((test) => test(word));
  const isQuery = (text) => phrase(text) === phrase(query);
  const hasAll = (text) => tests.every((test) => words(text).some(test));

  // Lower comes first. A name that only a program would have leads to the API.
  function rank({ kind, title, text, teaches, bold, code }) {
    if (kind === "api" && /[_.]|[a-z][A-Z]/.test(query) && `.${title}`.endsWith(`.${query}`)) return 0;
    if (teaches.some(isQuery)) return kind === "term" ? 3 : 1;
    if (kind === "lesson" && bold.some(isQuery)) return 2;
    if (hasAll(`${title} ${text}`)) return kind !== "api" ? 4 : hasAll(title.split(".").at(-1)) ? 5 : 6;
    return hasAll(`${title} ${text} ${code}`) ? 7 : null;
  }

  function weight({ kind, title, text, teaches }) {
    const often = words(text).filter(isAsked).length / Math.sqrt(text.length + 500);
    const together = asked.length > 1 && phrase(`${title} ${text}`).includes(phrase(query));
    const taught = teaches.some(hasAll) * (kind === "term" ? 0.5 : 2);
    return hasAll(title) + taught + together + 0.3 * (kind === "lesson") + 3 * often;
  }

  function excerpt(text) {
    const found = [...text.matchAll(WORD)];
    const whole = found.find((_, n) => tests.every((test, m) => found[n + m] && test(found[n + m][0])));
    const at = (whole ?? found.find(([word]) => isAsked(word)))?.index ?? 0;
    const start = at < EXCERPT / 3 ? 0 : Math.min(text.indexOf(" ", at - EXCERPT / 3) + 1 || at, at);
    const end = text.indexOf(" ", start + EXCERPT);
    return `${start ? "… " : ""}${end < 0 ? text.slice(start) : `${text.slice(start, end)} …`}`;
  }

  function add(parent, tag, properties) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
  }

  function show({ page, anchor, chapter, title, text, code }) {
    const item = add(document.querySelector("#search-results ul"), "li");
    const forms = new Set(words(`${title} ${text} ${code}`.toLowerCase()).filter(isAsked));
    const href = `${page}.html?${new URLSearchParams({ mark: [...forms].join(" ") })}#${anchor}`;
    add(item, "a", { href, textContent: title === chapter ? title : `${chapter} › ${title}` });
    markWords(add(item, "p", { className: "context", textContent: excerpt(text) }), forms);
  }

  for (const field of document.querySelectorAll('input[name="q"]')) field.value = query;
  document.querySelector(".bd-search-container input").select();
  if (!query) return;
  const hits = SEARCH_INDEX.map((entry) => ({ entry, rank: tests.length ? rank(entry) : null }))
    .filter((hit) => hit.rank !== null)
    .map((hit) => ({ ...hit, weight: weight(hit.entry) }))
    .sort((a, b) => a.rank - b.rank || b.weight - a.weight);
  for (const { entry } of hits) show(entry);
  document.querySelector("#search-results [role=status]").textContent = hits.length
    ? `Found in ${hits.length} ${hits.length > 1 ? "places" : "place"}.`
    : "No section has all of these words. Try fewer, or the start of one.";
})();
