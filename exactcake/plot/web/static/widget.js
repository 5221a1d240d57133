// The widget's side in the browser. It shows what Python wrote, and reports what the user does.
const FRAME = `
  <div class="ec-controls">
    <label class="ec-wide">Separation <input type="range" min="0"></label>
    <output></output>
    <label>Rule <select name="rule"></select></label>
    <label>Shape <select name="shape"><option>cake</option><option>pie</option></select></label>
    <button type="button">Divide again</button>
  </div>
  <p class="ec-status" role="status"></p>
  <div class="ec-picture"></div>`;
const STEPS = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1 };

function connectControls(model, root) {
  const slider = root.querySelector("input");
  const [rule, shape] = root.querySelectorAll("select");
  const { separations, rules } = model.get("_controls");
  slider.max = separations.length - 1;
  rule.append(...rules.map((name) => new Option(name)));

  function labelSlider() {
    root.querySelector("output").textContent = separations[slider.value];
    slider.setAttribute("aria-valuetext", separations[slider.value]);
  }

  function send() {
    labelSlider();
    model.send({ stop: Number(slider.value), rule: rule.value, shape: shape.value });
  }

  function follow() {
    const controls = model.get("_controls");
    // Python's echo lags behind, and must not pull back a control that is in use.
    if (document.activeElement !== slider) slider.value = controls.stop;
    if (document.activeElement !== rule) rule.value = controls.rule;
    if (document.activeElement !== shape) shape.value = controls.shape;
    labelSlider();
  }

  for (const control of [slider, rule, shape]) control.addEventListener("input", send);
  root.querySelector("button").addEventListener("click", send);
  model.on("change:_controls", follow);
  follow();
}

// Each new picture replaces the handles, so the listeners are on the element around them.
function connectPointer(model, picture) {
  let dragged;
  picture.addEventListener("pointerdown", (event) => {
    dragged = event.target.dataset.handle;
    if (!dragged) return;
    event.preventDefault();
    event.target.focus();
    picture.setPointerCapture(event.pointerId);
  });
  picture.addEventListener("pointermove", (event) => {
    if (!dragged) return;
    const box = picture.querySelector(".ec-stage").getBoundingClientRect();
    const spot = [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height];
    model.send({ handle: dragged, spot });
  });
  picture.addEventListener("lostpointercapture", () => {
    dragged = undefined;
  });
}

function focusHandle(picture, handle) {
  picture.querySelector(`[data-handle="${handle}"]`)?.focus({ preventScroll: true });
}

// On a density, left and right choose the segment. Every other arrow moves the handle.
function connectKeys(model, picture) {
  picture.addEventListener("keydown", (event) => {
    const handle = event.target.dataset.handle;
    const steps = STEPS[event.key];
    if (!handle || !steps) return;
    event.preventDefault();
    event.stopPropagation();
    const [kind, agent, part] = handle.split(" ");
    if (kind === "density" && ["ArrowLeft", "ArrowRight"].includes(event.key)) {
      focusHandle(picture, `${kind} ${agent} ${Number(part) + steps}`);
    } else {
      model.send({ handle, steps });
    }
  });
}

function render({ model, el }) {
  el.classList.add("exactcake", "tex2jax_ignore", "mathjax_ignore");
  el.dataset.lmSuppressShortcuts = "true"; // Otherwise JupyterLab takes the arrow keys.
  el.innerHTML = FRAME;
  const picture = el.querySelector(".ec-picture");

  function showPicture() {
    const focused = picture.querySelector(":focus")?.dataset.handle;
    picture.innerHTML = model.get("_picture"); // Python has escaped every name.
    if (focused) focusHandle(picture, focused);
  }

  function showStatus() {
    el.querySelector(".ec-status").textContent = model.get("_status");
  }

  connectControls(model, el);
  connectPointer(model, picture);
  connectKeys(model, picture);
  model.on("change:_picture", showPicture);
  model.on("change:_status", showStatus);
  showPicture();
  showStatus();
}

export default { render };
