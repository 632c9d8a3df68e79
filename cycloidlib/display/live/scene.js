// Draws a live scene. Its formulas arrive as a program that Python printed; no geometry lives here.
// `changed` is told the controls' values whenever the reader has moved one.
function connectScene(element, changed = () => {}) {
  const SCAN = 48; // samples with which a search begins
  const FLAT = 0.15; // pixels that a chord may stray from its curve
  const FAR = 1e5; // pixels; renderers fail on far larger coordinates
  const HUGE = 1e12; // a larger number is a division by zero, but for rounding
  const MARGINS = { left: 54, right: 18, top: 10, bottom: 42 }; // round a plot, for its axes

  const tools = {
    root(f, low, high) {
      const above = f(low) > 0;
      for (let n = 1; n <= SCAN; n++) {
        let [a, b] = [low + ((high - low) * (n - 1)) / SCAN, low + ((high - low) * n) / SCAN];
        if (f(b) > 0 === above) continue;
        for (let halving = 0; halving < 36; halving++) {
          const middle = (a + b) / 2;
          if (f(middle) > 0 === above) a = middle;
          else b = middle;
        }
        return (a + b) / 2;
      }
      return high;
    },
    least_at(f, low, high) {
      const at = (n) => low + ((high - low) * Math.min(Math.max(n, 0), SCAN)) / SCAN;
      let [best, lowest] = [0, Infinity];
      for (let n = 0; n <= SCAN; n++) {
        const value = f(at(n));
        if (value < lowest) [best, lowest] = [n, value];
      }
      for (let step = 0.5; step > 1e-6; step /= 2) {
        for (const n of [best - step, best + step]) {
          const value = f(at(n));
          if (value < lowest) [best, lowest] = [n, value];
        }
      }
      return at(best);
    },
    least: (f, low, high) => f(tools.least_at(f, low, high)),
    total(f, _, count) {
      let sum = 0;
      for (let n = 0; n < Math.round(count); n++) sum += f(n);
      return sum;
    },
    stored: (table, sizes) => (...indices) => {
      const blend = (axis, start) => {
        if (axis === sizes.length) return table[start];
        const place = Math.min(Math.max(indices[axis], 0), sizes[axis] - 1);
        const [row, share] = [start * sizes[axis] + Math.floor(place), place % 1];
        const first = blend(axis + 1, row);
        return share ? first + share * (blend(axis + 1, row + 1) - first) : first;
      };
      return blend(0, 0);
    },
  };
  const compile = (program) => new Function("tools", program)(tools);

  // Text

  function number(value, decimals, plus = "") {
    if (Number.isNaN(value)) return "–";
    if (Math.abs(value) > HUGE) return value > 0 ? "∞" : "−∞";
    const digits = Math.abs(value).toFixed(decimals);
    return (Number(digits) === 0 ? "" : value < 0 ? "−" : plus) + digits;
  }

  function filled(text, values) {
    let next = 0;
    return text.replace(/\{:(\+?)\.(\d+)f\}/g, (_, plus, places) => number(values[next++], +places, plus));
  }

  // Between dollar signs, letters are italic and an underscore starts a subscript.
  function write(node, text) {
    if (node.written === text) return;
    node.written = text;
    const runs = text.split("$").flatMap((part, n) => {
      if (n % 2 === 0) return [part];
      return part.split(/(_[\p{L}\d]+|\p{L})/u).map((run, m) => {
        if (m % 2 === 0) return run;
        const span = node instanceof SVGElement ? make("tspan") : document.createElement("span");
        span.textContent = run.replace("_", "");
        span.classList.toggle("scene-italic", /\p{L}/u.test(run));
        span.classList.toggle("scene-subscript", run[0] === "_");
        return span;
      });
    });
    node.replaceChildren(...runs);
  }

  // SVG

  function set(node, attributes) {
    for (const name in attributes) {
      if (attributes[name] !== undefined) node.setAttribute(name, attributes[name]);
    }
    return node;
  }

  function make(tag, parent, attributes = {}) {
    const node = set(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes);
    parent?.append(node);
    return node;
  }

  // Give a group one child for each item, and keep the children that it has.
  function update(group, tag, items, draw) {
    while (group.childElementCount > items.length) group.lastChild.remove();
    while (group.childElementCount < items.length) make(tag, group);
    items.forEach((item, n) => draw(group.children[n], item));
  }

  const round = (pixels) => Math.round(Math.min(Math.max(pixels, -FAR), FAR) * 100) / 100;
  const spell = (line) => `M${line.map(([x, y]) => `${round(x)} ${round(y)}`).join(" ")}`;

  // Add a curve's points to the last of the lines. A gap in the curve starts a new line.
  function trace(point, low, high, steps, view, add) {
    const outside = (a, m, b) =>
      [view.width, view.height].some(
        (size, n) => Math.max(a[n], m[n], b[n]) < 0 || Math.min(a[n], m[n], b[n]) > size,
      );
    function strays(a, m, b) {
      const [x, y, dx, dy] = [m[0] - a[0], m[1] - a[1], b[0] - a[0], b[1] - a[1]];
      const along = Math.min(Math.max((x * dx + y * dy) / (dx * dx + dy * dy || 1), 0), 1);
      return Math.hypot(x - along * dx, y - along * dy) > FLAT && !outside(a, m, b);
    }
    function split(from, a, to, b, depth) {
      const middle = (from + to) / 2;
      const m = depth ? point(middle) : null;
      if (depth && (a && m && b ? strays(a, m, b) : a || m || b)) {
        split(from, a, middle, m, depth - 1);
        split(middle, m, to, b, depth - 1);
      } else add(b);
    }
    let [from, a] = [low, point(low)];
    add(a);
    for (let n = 1; n <= steps; n++) {
      const to = low + ((high - low) * n) / steps;
      const b = point(to);
      split(from, a, to, b, 9);
      [from, a] = [to, b];
    }
  }

  function arrowhead(line) {
    const tip = line.at(-1);
    const distance = (point) => Math.hypot(point[0] - tip[0], point[1] - tip[1]);
    const back = line.findLast((point) => distance(point) > 7) ?? line[0];
    const scale = Math.min(9, 0.8 * distance(line[0]) + 2 * (line.length > 2)) / (distance(back) || Infinity);
    const [x, y] = [(back[0] - tip[0]) * scale, (back[1] - tip[1]) * scale];
    const barb = (side) => [tip[0] + x - side * y, tip[1] + y + side * x];
    return `${spell([tip, barb(0.36), barb(-0.36)])}Z`;
  }

  function marks([count, mark], view) {
    const all = Array.from({ length: Math.round(count) }, (_, n) => mark(n));
    return all.map((m) => view.pixels(m)?.concat(m.slice(2))).filter(Boolean);
  }

  const painters = {
    path(group, look, loops, view) {
      let lines = [[]];
      const add = (point) => (point ? lines.at(-1).push(point) : lines.at(-1).length && lines.push([]));
      loops.forEach(([count, pieces], index) => {
        const steps = look.steps ?? Math.max(16, Math.ceil(64 / count));
        for (let n = 0; n < Math.round(count); n++) {
          for (const piece of pieces(n)) {
            if (piece.length === 2) add(view.pixels(piece));
            else trace((t) => view.pixels(piece[2](t)), piece[0], piece[1], steps, view, add);
          }
          if (!look.joined[index]) add(null);
        }
        add(null);
      });
      lines = lines.filter((line) => line.length > 1);
      const paths = [{ d: lines.map((line) => spell(line) + (look.closed ? "Z" : "")).join("") }];
      if (look.heads) {
        const ends = look.heads > 1 ? lines.flatMap((line) => [line, [...line].reverse()]) : lines;
        const solid = { "fill-opacity": 1, "stroke-dasharray": "none", "stroke-width": look.width - 1 };
        paths.push({ d: ends.map(arrowhead).join(""), ...solid });
      }
      update(group, "path", paths, set);
    },
    circle(group, look, result, view) {
      update(group, "circle", marks(result, view), (node, [x, y, radius]) =>
        set(node, { cx: round(x), cy: round(y), r: round(Math.abs(radius * view.scale) || 0) }),
      );
    },
    dot(group, look, result, view) {
      update(group, "circle", marks(result, view), (node, [x, y]) =>
        set(node, { cx: round(x), cy: round(y), r: look.size }),
      );
    },
    handle(group, look, result, view) {
      const rings = marks(result, view).flatMap(([x, y]) => [22, 9].map((r) => ({ cx: round(x), cy: round(y), r })));
      update(group, "circle", rings, set);
    },
    label(group, look, result, view) {
      update(group, "g", marks(result, view), (node, [x, y, right, up, ...values]) => {
        if (!node.firstChild) for (const tag of ["path", "text"]) make(tag, node);
        const [leader, text] = node.children;
        const share = look.align ? 1 - 3 / Math.hypot(right, up) : 1 - 10 / Math.hypot(right, up);
        if (look.leader) set(leader, { d: spell([[x, y], [x + share * right, y - share * up]]) });
        // In a small panel, a label near the foot would lose the tails of its letters.
        const baseline = y - up < view.height ? Math.min(y - up + 5, view.height - 4) : y - up + 5;
        write(set(text, { x: round(x + right), y: round(baseline) }), filled(look.text, values));
      });
    },
  };

  function ticks(low, high, pixels, given) {
    const rough = (Math.abs(high - low) * 55) / pixels;
    const power = 10 ** Math.floor(Math.log10(rough));
    let step = given || [1, 2, 5, 10].map((digit) => digit * power).find((s) => s >= rough);
    while (step < rough / 2) step *= 2;
    const found = [];
    for (let n = Math.ceil(low / step - 1e-9); n * step <= high + step * 1e-9; n++) found.push(n * step);
    return found.map((value) => [value, number(value, decimalsOf(step))]);
  }

  const decimalsOf = (step) => (String(+step.toPrecision(6)).split(".")[1] ?? "").length;

  function drawAxes(group, look, [x0, x1, y0, y1], { left, top, width, height }) {
    const key = [x0, x1, y0, y1, width, height].join();
    if (group.drawnFor === key) return;
    group.drawnFor = key;
    group.replaceChildren();
    const text = (words, attributes) => write(make("text", group, attributes), words);
    const bottom = top + height;
    let grid = "";
    for (const [value, words] of ticks(x0, x1, width, look.steps[0])) {
      const x = left + ((value - x0) / (x1 - x0)) * width;
      grid += `M${x} ${top}V${bottom}`;
      text(words, { x, y: bottom + 17, "text-anchor": "middle" });
    }
    for (const [value, words] of ticks(y0, y1, height * 1.4, look.steps[1])) {
      const y = bottom - ((value - y0) / (y1 - y0)) * height;
      grid += `M${left} ${y}h${width}`;
      text(words, { x: left - 6, y: y + 4, "text-anchor": "end" });
    }
    make("path", group, { d: grid, "stroke-opacity": 0.22 });
    make("path", group, { d: `M${left} ${top}V${bottom}h${width}` });
    const upright = `translate(12 ${top + height / 2}) rotate(-90)`;
    text(look.axes[0], { x: left + width / 2, y: bottom + 33, "text-anchor": "middle" });
    text(look.axes[1], { transform: upright, "text-anchor": "middle" });
  }

  function connectPanel(svg, look) {
    svg.replaceChildren();
    svg.classList.toggle("scene-plot", Boolean(look.axes));
    const axes = look.axes && make("g", svg, { class: "scene-axes" });
    const area = make("svg", svg, { class: "scene-area" });
    const panel = { size: [look.size, look.size * look.shape], svg };
    const groups = look.shapes.map((shape) =>
      make("g", area, {
        class: `scene-${shape.kind}`,
        "data-name": shape.name,
        color: shape.colour,
        "fill-opacity": shape.kind === "label" ? undefined : (shape.fill ?? 0),
        "stroke-width": shape.width,
        "stroke-dasharray": shape.dashed ? "5 4" : undefined,
        "text-anchor": shape.kind === "label" ? (shape.align ?? "middle") : undefined,
        opacity: shape.opacity,
      }),
    );
    panel.handles = look.shapes.flatMap((shape, n) => (shape.kind === "handle" ? groups[n] : []));
    area.append(...panel.handles); // on top, where no other shape can take their pointer
    look.shapes.forEach((shape, n) => shape.kind === "handle" && connectHandle(groups[n], look.handles[shape.handle], panel));
    panel.draw = ([limits, results]) => {
      const { left = 0, right = 0, top = 0, bottom = 0 } = look.axes ? MARGINS : {};
      const [width, height] = [panel.size[0] - left - right, panel.size[1] - top - bottom];
      const [x0, x1, y0, y1] = limits;
      const [scale, rise] = [width / (x1 - x0), height / (y1 - y0)];
      const pixels = (point) =>
        Number.isFinite(point[0] + point[1]) ? [(point[0] - x0) * scale, (y1 - point[1]) * rise] : null;
      panel.view = { left, top, width, height, scale, pixels };
      set(svg, { viewBox: `0 0 ${panel.size.join(" ")}` });
      set(area, { x: left, y: top, width, height, "data-limits": limits.join(" ") });
      if (axes) drawAxes(axes, look, limits, panel.view);
      look.shapes.forEach((shape, n) => painters[shape.kind](groups[n], shape, results[n], panel.view));
    };
    return panel;
  }

  // Controls

  const settings = JSON.parse(element.querySelector('script[type="application/json"]').textContent);
  const { controls } = settings;
  const program = compile(settings.program);
  const values = controls.map((control) => control.start);
  const rows = [...element.querySelector(".explorer-controls").children];
  const readout = element.querySelector(".explorer-readout");
  const sentences = settings.sentences.map(({ limit }) => {
    const span = readout.appendChild(document.createElement("span"));
    span.classList.toggle("scene-limit", limit);
    return span;
  });
  const svgs = element.querySelector(".scene-panels").children;
  const panels = settings.panels.map((look, n) => connectPanel(svgs[n], look));
  const playing = new Set();
  let [inView, request, lastFrame] = [false, 0, 0];

  const named = () => Object.fromEntries(controls.map(({ name }, n) => [name, values[n]]));
  const within = ({ low, high, endless, free }, value) => (endless || free ? value : Math.min(Math.max(value, low), high));

  // An endless control keeps its whole turns, which its slider does not show. They are remembered,
  // since the value alone cannot tell the end of one turn from the start of the next.
  const turns = controls.map(() => 0);
  const wholeTurns = ({ low, high }, value) => Math.floor((value - low) / (high - low)) * (high - low);

  function onSlider(n) {
    const { low, high, endless } = controls[n];
    const rest = values[n] - turns[n];
    if (endless && (rest < low - 1e-9 || rest > high + 1e-9)) turns[n] = wholeTurns(controls[n], values[n]);
    return values[n] - turns[n];
  }

  const texts = (said) => said.map(([shown, ...numbers], n) => (shown ? `${filled(settings.sentences[n].text, numbers)} ` : ""));

  function redraw() {
    const [pictures, said] = program(values);
    panels.forEach((panel, n) => panel.draw(pictures[n]));
    texts(said).forEach((text, n) => write(sentences[n], text));
    controls.forEach((control, n) => {
      const slider = rows[n].querySelector("input");
      for (const button of rows[n].querySelectorAll("button")) {
        button.setAttribute("aria-pressed", slider ? playing.has(n) : +button.value === values[n]);
      }
      if (!slider) return;
      slider.value = onSlider(n);
      const text = number(onSlider(n), decimalsOf(control.step)) + control.unit;
      write(set(slider, { "aria-valuetext": text }).nextElementSibling, control.free ? "" : text);
    });
    readout.setAttribute("aria-live", playing.size ? "off" : "polite");
  }

  function advance(now) {
    const seconds = lastFrame ? Math.min(now - lastFrame, 100) / 1000 : 0;
    for (const n of playing) {
      const { low, high, play, endless } = controls[n];
      values[n] += ((high - low) * seconds) / play;
      if (!endless && values[n] > high) values[n] -= wholeTurns(controls[n], values[n]);
    }
    redraw();
    [lastFrame, request] = [now, requestAnimationFrame(advance)];
  }

  function runIfSeen() {
    cancelAnimationFrame(request);
    lastFrame = 0;
    if (inView && playing.size) request = requestAnimationFrame(advance);
  }

  function moved() {
    runIfSeen();
    redraw();
    changed(named());
  }

  controls.forEach((control, n) => {
    const slider = rows[n].querySelector("input");
    slider?.addEventListener("input", () => {
      playing.delete(n);
      // The left end takes an endless control back to its very start.
      if (slider.valueAsNumber === control.low) turns[n] = 0;
      values[n] = slider.valueAsNumber + turns[n];
      moved();
    });
    for (const button of rows[n].querySelectorAll("button")) {
      button.addEventListener("click", () => {
        if (!slider) values[n] = +button.value;
        else if (!playing.delete(n)) playing.add(n);
        moved();
      });
    }
  });

  // Dragging walks the handle's sliders downhill, until the handle is as near the pointer as it gets.
  function connectHandle(group, { moves, program: source }, panel) {
    const place = compile(source);
    const signs = [-1, 0, 1];
    const ways = moves.reduce((all) => all.flatMap((way) => signs.map((sign) => [...way, sign])), [[]]);
    group.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
    group.addEventListener("pointerdown", (event) => {
      event.preventDefault();
      // Handles reach further than their rings, and may overlap. The nearest one is meant.
      const distance = (handle) => {
        const { x, y, width, height } = handle.getBoundingClientRect();
        return handle.firstChild ? Math.hypot(x + width / 2 - event.clientX, y + height / 2 - event.clientY) : Infinity;
      };
      const nearest = panel.handles.reduce((best, other) => (distance(other) < distance(best) ? other : best), group);
      nearest.setPointerCapture(event.pointerId);
    });
    group.addEventListener("pointermove", (event) => {
      if (!group.hasPointerCapture(event.pointerId)) return;
      const box = panel.svg.getBoundingClientRect();
      const [x, y] = [event.clientX - box.left - panel.view.left, event.clientY - box.top - panel.view.top];
      const miss = (trial) => {
        const at = panel.view.pixels(place(trial));
        return at ? Math.hypot(at[0] - x, at[1] - y) : Infinity;
      };
      let best = miss(values);
      for (let [share, tries] = [1 / 128, 0]; share > 1e-5 && tries < 400; tries++) {
        const [before, from] = [best, [...values]];
        for (const way of ways) {
          const trial = [...from];
          moves.forEach((n, m) => {
            trial[n] = within(controls[n], from[n] + way[m] * share * (controls[n].high - controls[n].low));
          });
          const distance = miss(trial);
          if (distance < best) [best] = [distance, values.splice(0, values.length, ...trial)];
        }
        if (best === before) share /= 2;
      }
      moves.forEach((n) => playing.delete(n));
      moved();
    });
  }

  // In a narrow scene the panels share the height that the rest leaves; see the stylesheet. Room is
  // kept for the longest readout of a spread of settings, so that nothing jumps under a finger.
  // A scene with number fields is a form, and scrolls.
  element.classList.toggle("scene-fitted", !controls.some(({ free }) => free));
  let longest;
  function fitScreen() {
    const box = element.querySelector(".scene-panels");
    if (getComputedStyle(box).flexDirection !== "column") return;
    longest ??= Array.from({ length: 32 }, (_, trial) => {
      const spread = controls.map(({ low, high, step, start }, n) => {
        const share = 1.4 * ((trial * Math.sqrt([2, 3, 5, 7, 11, 13, 17][n % 7])) % 1) - 0.2;
        return trial ? low + step * Math.round((Math.min(Math.max(share, 0), 1) * (high - low)) / step) : start;
      });
      return program(spread)[1];
    }).reduce((most, said) => (texts(said).join("").length > texts(most).join("").length ? said : most));
    texts(longest).forEach((text, n) => write(sentences[n], text));
    element.style.setProperty("--rest", `${element.offsetHeight - box.offsetHeight}px`);
    const heights = settings.panels.map(({ size, shape }) => Math.min(size, box.clientWidth) * shape);
    panels.forEach(({ svg }, n) => {
      svg.style.setProperty("--share", heights[n] / heights.reduce((sum, height) => sum + height));
      svg.style.setProperty("--shape", settings.panels[n].shape);
    });
    redraw();
  }
  let fittedWidth = 0;
  function fitIfResized() {
    if (element.clientWidth !== fittedWidth) fitScreen();
    fittedWidth = element.clientWidth;
  }
  fitIfResized();

  const sizes = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries) {
      const panel = panels.find(({ svg }) => svg === target);
      if (contentRect.width) panel.size = [contentRect.width, contentRect.height];
    }
    redraw();
    requestAnimationFrame(fitIfResized);
  });
  panels.forEach(({ svg }) => sizes.observe(svg));
  const sight = new IntersectionObserver((entries) => {
    inView = entries.at(-1).isIntersecting;
    runIfSeen();
  });
  sight.observe(element);
  const calm = matchMedia("(prefers-reduced-motion)");
  calm.addEventListener("change", () => calm.matches && (playing.clear(), moved()));
  if (settings.autoplay && !calm.matches) playing.add(controls.findIndex(({ play }) => play));
  playing.delete(-1);
  redraw();

  element.scene = {
    values: named,
    run: (source) => compile(source)(values),
    set(given) {
      controls.forEach((control, n) => {
        const value = given[control.name];
        if (Number.isFinite(value) && value !== values[n]) [values[n], turns[n]] = [within(control, value), 0];
      });
      redraw();
    },
    stop() {
      [sizes, sight].forEach((observer) => observer.disconnect());
      cancelAnimationFrame(request);
    },
  };
  return element.scene;
}
