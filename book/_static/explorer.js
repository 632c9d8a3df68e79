// Starts the page's live pictures. One that `explore` made steps through frames drawn in Python.
function connectExplorer(explorer) {
  const store = JSON.parse(explorer.querySelector('script[type="application/json"]').textContent);
  const sliders = [...explorer.querySelectorAll("input")];
  const view = explorer.querySelector(".explorer-frame");

  function redraw() {
    let frame = 0;
    sliders.forEach((slider, n) => {
      const text = store.texts[n][slider.valueAsNumber];
      slider.nextElementSibling.textContent = text;
      slider.setAttribute("aria-valuetext", text);
      frame = frame * store.texts[n].length + slider.valueAsNumber;
    });
    view.innerHTML = store.frames[frame].map((piece) => store.pieces[piece]).join("");
  }
  explorer.addEventListener("input", redraw);

  for (const button of explorer.querySelectorAll("button")) {
    const slider = button.parentElement.querySelector("input");
    let timer = null;
    const advance = () => {
      slider.value = (slider.valueAsNumber + 1) % (Number(slider.max) + 1);
      redraw();
    };
    const setPlaying = (playing) => {
      clearInterval(timer);
      timer = playing ? setInterval(advance, store.ms) : null;
      button.setAttribute("aria-pressed", playing);
    };
    button.addEventListener("click", () => setPlaying(timer === null));
    slider.addEventListener("input", () => setPlaying(false));
    if (explorer.closest(".tag_autoplay") && !matchMedia("(prefers-reduced-motion)").matches) {
      setPlaying(true);
    }
  }
}

addEventListener("DOMContentLoaded", () => {
  document.querySelectorAll(".explorer:not(.scene)").forEach(connectExplorer);
  document.querySelectorAll(".scene").forEach((element) => (element.id === "designer" ? connectDesigner : connectScene)(element));
});
