// Puts the reader at the right place in a page, once typeset maths has stopped moving it.
// On a return, that is the place that they left, with the same folds open.

// Highlights the words of a set, which are in lower case, and returns the marks.
function markWords(root, wanted) {
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  const texts = [];
  while (walker.nextNode()) texts.push(walker.currentNode);
  return texts.flatMap((text) => {
    if (text.parentElement.closest(".math, .explorer, .viewer, script, style")) return [];
    const found = [...text.data.matchAll(/[\p{L}\p{N}]+/gu)].filter(([word]) => wanted.has(word.toLowerCase()));
    const marks = found.reverse().map(({ 0: word, index }) => {
      const [range, mark] = [new Range(), document.createElement("mark")];
      range.setStart(text, index);
      range.setEnd(text, index + word.length);
      range.surroundContents(mark);
      return mark;
    });
    return marks.reverse();
  });
}

(() => {
  const address = new URL(location.href);
  const searched = new Set(address.searchParams.get("mark")?.split(" "));
  if (searched.size) {
    address.searchParams.delete("mark");
    history.replaceState(history.state, "", address);
  }
  const target = () => document.getElementById(location.hash.slice(1)) ?? document.querySelector(":target");
  let [mark, readerMoved] = [null, false];

  // Not every browser opens a fold for a link that leads into it.
  function reveal(node, block = "start") {
    for (let fold; (fold = node?.closest("details:not([open])")); ) fold.open = true;
    node?.scrollIntoView({ block, behavior: "instant" });
  }

  function markSearched() {
    // A term or a signature is followed by its description.
    const parts = target()?.matches("dt") ? [target(), target().nextElementSibling] : [target()];
    const marks = parts.flatMap((part) => (part ? markWords(part, searched) : []));
    const shown = marks.filter((each) => !each.closest("details"));
    mark = shown.find((each) => each.closest("strong")) ?? shown[0] ?? marks[0];
  }

  const folds = () => [...document.querySelectorAll("article details")];
  const key = () => `left ${location.pathname}${location.hash}`;
  const isReturn = ["back_forward", "reload"].includes(performance.getEntriesByType("navigation")[0]?.type);

  // A browser may be set to refuse storage. Its reader then has only the browser's own memory.
  function stored(use) {
    try {
      return use(sessionStorage);
    } catch {
      return null;
    }
  }
  const left = isReturn && stored((storage) => JSON.parse(storage.getItem(key())));

  function leave() {
    const state = { open: folds().map((fold) => fold.open), top: scrollY, width: innerWidth };
    stored((storage) => storage.setItem(key(), JSON.stringify(state)));
  }

  function prepare() {
    if (left?.open?.length === folds().length) folds().forEach((fold, n) => (fold.open = left.open[n]));
    if (searched.size) markSearched();
  }

  function arrive() {
    if (readerMoved) return;
    if (isReturn) {
      if (left?.width === innerWidth) scrollTo({ top: left.top, behavior: "instant" });
      return;
    }
    reveal(target());
    const isBelow = mark?.getBoundingClientRect().bottom > innerHeight - 40;
    if (isBelow || mark?.closest("details:not([open])")) reveal(mark, "center");
  }

  for (const kind of ["wheel", "touchstart", "pointerdown", "keydown"]) {
    addEventListener(kind, () => (readerMoved = true), { capture: true, passive: true });
  }
  addEventListener("hashchange", () => target()?.closest("details:not([open])") && reveal(target()));
  addEventListener("pagehide", leave);
  addEventListener("DOMContentLoaded", prepare);
  addEventListener("load", async () => {
    // Firefox restores a place of its own, late, which knows nothing of the reopened folds.
    if (isReturn) addEventListener("scroll", arrive);
    arrive();
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
    arrive();
    setTimeout(() => removeEventListener("scroll", arrive), 1000);
  });
})();
