// Puts the reader at the right place in a page, once typeset maths has stopped moving it.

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
  const target = () => document.getElementById(decodeURIComponent(location.hash.slice(1)));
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

  function arrive() {
    if (readerMoved) return;
    reveal(target());
    const isBelow = mark?.getBoundingClientRect().bottom > innerHeight - 40;
    if (isBelow || mark?.closest("details:not([open])")) reveal(mark, "center");
  }

  for (const kind of ["wheel", "touchstart", "pointerdown", "keydown"]) {
    addEventListener(kind, () => (readerMoved = true), { capture: true, passive: true });
  }
  addEventListener("hashchange", () => target()?.closest("details:not([open])") && reveal(target()));
  // On a return, the place is the one that the reader left.
  if (performance.getEntriesByType("navigation")[0]?.type !== "navigate") return;
  addEventListener("DOMContentLoaded", () => searched.size && markSearched());
  addEventListener("load", async () => {
    arrive();
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
    arrive();
  });
})();
