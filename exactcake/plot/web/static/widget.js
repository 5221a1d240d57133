// The widget's side in the browser. It shows what Python wrote, and reports what the user does.
const FRAME = `
  <div class="ec-controls">
    <label class="ec-wide">Separation <input type="range" min="0"></label>
    <output></output>
    <label>Rule <select name="rule"></select></label>
    <label>Shape <select name="shape"><option>cake</option><option>pie</option></select></label>
    <label>Edit <select name="agent"></select></label>
    <button type="button" name="divide">Divide again</button>
    <button type="button" name="undo">Undo</button>
  </div>
  <p class="ec-status" role="status"></p>
  <div class="ec-picture"></div>`;
const STEPS = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1 };
const GONE = "Python is gone. Run the cell again to get a working widget.";
const SILENT = "Python does not answer. The kernel is busy, or has stopped.";
const PATIENCE_MS = 3000;
// In pixels, a press takes a handle within REACH, and is only a click until it has moved by SLIP.
const REACH = 14;
const SLIP = 4;

function findHandle(picture, handle) {
  return picture.querySelector(`[data-handle="${handle}"]`);
}

function centre(element) {
  const box = element.getBoundingClientRect();
  return { x: box.left + box.width / 2, y: box.top + box.height / 2 };
}

function nearestHandle(picture, event) {
  let nearest;
  let least = REACH;
  for (const handle of picture.querySelectorAll(".ec-handle")) {
    const { x, y } = centre(handle);
    const distance = Math.hypot(event.clientX - x, event.clientY - y);
    if (distance < least) [nearest, least] = [handle, distance];
  }
  return nearest;
}

function describe(root, handle) {
  const [kind, agent] = handle.dataset.handle.split(" ");
  if (kind === "density") return `${handle.ariaLabel}: ${handle.ariaValueText}`;
  const [start, end] = [0, 1].map((side) => findHandle(root, `cut ${agent} ${side}`));
  const name = root.querySelector("[name=agent]").options[agent].text;
  return `Piece of ${name}: ${start.ariaValueText} to ${end.ariaValueText}`;
}

// The tip names a handle's place and value, and repeats the status, which may be off the screen.
function showTip(root, handle = root.querySelector(".ec-handle:focus")) {
  root.querySelector(".ec-tip")?.remove();
  if (!handle) return;
  const line = root.querySelector(".ec-status");
  const tip = document.createElement("div");
  tip.className = "ec-tip";
  tip.appendChild(document.createElement("b")).textContent = describe(root, handle);
  tip.append("\n", line.textContent);
  // If the status line is in view, the tip lies over it and hides nothing of the picture.
  // Otherwise it lies by the handle, towards the middle of the window.
  const { x, y } = line.getBoundingClientRect();
  if (document.elementFromPoint(x + 1, y + 1) !== line) {
    const { left, top } = handle.style;
    const shift = centre(handle).y < window.innerHeight / 2 ? "3em" : "calc(-100% - 3em)";
    tip.style.inset = `${top} auto auto ${left}`;
    tip.style.transform = `translate(calc(-1 * ${left}), ${shift})`;
  }
  handle.parentElement.append(tip);
}

// Python answers each message. This counts those that still wait, and writes the status line.
function connectPython(model, root) {
  const line = root.querySelector(".ec-status");
  let waiting = 0;
  let timer;
  let silent = false;
  let gone = root.classList.contains("jupyter-widgets-disconnected");

  function showStatus() {
    const problem = (gone && GONE) || (silent && SILENT) || model.get("_refusal");
    root.querySelector(".ec-controls").inert = gone;
    line.classList.toggle("ec-problem", Boolean(problem));
    line.textContent = problem || model.get("_status");
    showTip(root);
  }

  function awaitAnswer() {
    timer = window.setTimeout(() => {
      silent = true;
      showStatus();
    }, PATIENCE_MS);
  }

  model.on("change:_answered", () => {
    window.clearTimeout(timer);
    waiting = Math.max(waiting - 1, 0); // The answer may be to another view of this widget.
    if (waiting) awaitAnswer();
    silent = false;
    showStatus();
  });
  // A link to the kernel never comes back, so any change to it is its end.
  model.on("comm_live_update", () => {
    gone = true;
    showStatus();
  });
  model.on("change:_status", showStatus);
  showStatus();
  return {
    isBehind: () => waiting > 0,
    send(message) {
      if (!waiting) awaitAnswer();
      waiting += 1;
      model.send(message);
    },
  };
}

function connectControls(model, python, root) {
  const slider = root.querySelector("input");
  const [rule, shape, agent] = root.querySelectorAll("select");
  const { separations, rules, agents } = model.get("_controls");
  let sliding = false;
  slider.max = separations.length - 1;
  rule.append(...rules.map((name) => new Option(name)));
  agent.append(...agents.map((name) => new Option(name)));

  function labelSlider() {
    root.querySelector("output").textContent = separations[slider.value];
    slider.setAttribute("aria-valuetext", separations[slider.value]);
  }

  function send(event) {
    labelSlider();
    const stop = Number(slider.value);
    python.send({ stop, rule: rule.value, shape: shape.value, continues: sliding });
    sliding = event.target === slider;
  }

  function follow() {
    if (python.isBehind()) return; // An old answer must not pull back a control that is in use.
    const controls = model.get("_controls");
    slider.value = controls.stop;
    rule.value = controls.rule;
    shape.value = controls.shape;
    labelSlider();
  }

  for (const control of [slider, rule, shape]) control.addEventListener("input", send);
  for (const release of ["pointerup", "keyup", "blur"]) {
    slider.addEventListener(release, () => (sliding = false));
  }
  root.querySelector("[name=divide]").addEventListener("click", send);
  root.querySelector("[name=undo]").addEventListener("click", () => python.send({ undo: true }));
  model.on("change:_answered", follow);
  follow();
}

// Each new picture replaces the handles, so the listeners are on the element around them.
function connectPointer(python, root, picture) {
  let drag;
  picture.addEventListener("pointerdown", (event) => {
    const handle = nearestHandle(picture, event);
    if (!handle || event.button !== 0) return;
    event.preventDefault();
    const stage = handle.parentElement.getBoundingClientRect();
    drag = { handle: handle.dataset.handle, from: centre(handle), press: event, stage };
    handle.focus({ preventScroll: true });
    picture.setPointerCapture(event.pointerId);
  });
  picture.addEventListener("pointermove", (event) => {
    if (!drag) return showTip(root, nearestHandle(picture, event));
    const { handle, from, press, stage, continues } = drag;
    const across = event.clientX - press.clientX;
    const down = event.clientY - press.clientY;
    if (!continues && Math.hypot(across, down) < SLIP) return;
    const x = (from.x + across - stage.left) / stage.width;
    const y = (from.y + down - stage.top) / stage.height;
    python.send({ handle, spot: [x, y], continues });
    drag.continues = true;
  });
  // A finger that has taken a handle must not scroll the notebook.
  picture.addEventListener("touchstart", (event) => drag && event.preventDefault());
  picture.addEventListener("lostpointercapture", () => (drag = undefined));
  picture.addEventListener("pointerleave", () => showTip(root));
}

// On a density, left and right choose the segment. Every other arrow moves the handle.
function connectKeys(python, root) {
  root.addEventListener("keydown", (event) => {
    const handle = event.target.dataset.handle;
    const steps = STEPS[event.key];
    if (event.key === "z" && (event.ctrlKey || event.metaKey)) {
      python.send({ undo: true });
    } else if (!handle || !steps) {
      return;
    } else if (handle.startsWith("density") && ["ArrowLeft", "ArrowRight"].includes(event.key)) {
      const dots = [...root.querySelectorAll(".ec-handle.ec-density")];
      dots[dots.indexOf(event.target) + steps]?.focus();
    } else {
      python.send({ handle, steps });
    }
    event.preventDefault();
    event.stopPropagation();
  });
  // JupyterLab takes keys as its shortcuts unless the focused element itself has this mark.
  root.addEventListener("focusin", (event) => {
    event.target.dataset.lmSuppressShortcuts = "true";
    showTip(root);
  });
  root.addEventListener("focusout", () => {
    root.querySelector(".ec-tip")?.setAttribute("hidden", "");
  });
}

// Only the agent who is being edited has dots, and only where the cake is open.
function keepDots(picture, agent, room) {
  for (const dot of picture.querySelectorAll(".ec-handle.ec-density")) {
    const { handle } = dot.dataset;
    dot.style.setProperty("--room", `${100 * room[handle]}%`);
    if (!handle.startsWith(`density ${agent} `) || !(handle in room)) dot.remove();
  }
  picture.querySelector(".ec-handle.ec-density")?.setAttribute("tabindex", "0");
}

function render({ model, el }) {
  el.classList.add("exactcake", "tex2jax_ignore", "mathjax_ignore");
  el.innerHTML = FRAME;
  const picture = el.querySelector(".ec-picture");
  const agent = el.querySelector("[name=agent]");

  function showPicture() {
    const focused = picture.querySelector(":focus")?.dataset.handle;
    picture.innerHTML = model.get("_picture"); // Python has escaped every name.
    keepDots(picture, agent.selectedIndex, model.get("_dots"));
    findHandle(picture, focused)?.focus({ preventScroll: true });
  }

  const python = connectPython(model, el);
  connectControls(model, python, el);
  connectPointer(python, el, picture);
  connectKeys(python, el);
  agent.addEventListener("input", showPicture);
  model.on("change:_picture", showPicture);
  showPicture();
}

export default { render };
