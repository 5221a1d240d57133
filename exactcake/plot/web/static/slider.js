// Show the parts of the page that belong to the slider's stop. All of them are already there.
const slider = document.querySelector("input[type=range]");
const labels = document.querySelector("datalist").options;

function show() {
  const label = labels[slider.value].label;
  document.querySelector("output").textContent = label;
  slider.setAttribute("aria-valuetext", label);
  for (const part of document.querySelectorAll("[data-stop]")) {
    part.hidden = part.dataset.stop !== slider.value;
  }
}

slider.addEventListener("input", show);
// A browser may put the slider back where it was before a reload.
window.addEventListener("pageshow", show);
