// Shows the frames that Python computed. There is no physics here.
"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("frames").textContent);
const form = byId("controls");
const slider = byId("angle");
const diagram = byId("diagram");

function show() {
  const index = Number(slider.value);
  const mode = form.elements.mode.value;
  const sheet = data.modes[mode][form.elements.drawing.value];
  const frame = sheet.frames[index];
  const numeric = data.modes[mode].numeric[index];
  const step = form.querySelector("[name=step]:checked");
  const angle = `${data.angles[index]}°`;

  const parts = { ...frame, curves: sheet.curves + frame.extra, numeric: form.elements.numeric.checked ? numeric.path : "" };
  for (const path of document.querySelectorAll("[data-part]")) path.setAttribute("d", parts[path.dataset.part]);
  for (const part of document.querySelectorAll("[data-step]")) {
    part.style.visibility = Number(part.dataset.step) <= Number(step.value) ? "visible" : "hidden";
  }
  const [x, height] = numeric.apex;
  byId("layer").setAttribute("viewBox", `${x - 68} -256 130 62`);
  byId("top").setAttribute("viewBox", `${x - 6} ${-height - 1.5} 12 7.5`);
  byId("whole").setAttribute("viewBox", "-25 -290 840 300");
  byId("line").setAttribute("transform", `translate(${data.sines[index]} 0)`);
  byId("live").className = mode;

  for (const key of ["range", "height", "turn"]) {
    byId(key).textContent = frame[key];
    byId(`numeric-${key}`).textContent = numeric[key];
  }
  byId("miss").textContent = frame.miss;
  byId("what").textContent = `${mode} ray at ${angle}`;
  byId("angle-shown").textContent = angle;
  byId("step-words").textContent = step.dataset.words;
  diagram.setAttribute("aria-valuenow", data.angles[index]);
  for (const control of [slider, diagram]) control.setAttribute("aria-valuetext", angle);
}

function moveTo(index) {
  slider.value = index;
  show();
}

function drag(event) {
  const x = new DOMPoint(event.clientX, event.clientY).matrixTransform(diagram.getScreenCTM().inverse()).x;
  const gaps = data.sines.map((sine) => Math.abs(sine - x));
  moveTo(gaps.indexOf(Math.min(...gaps)));
}

diagram.addEventListener("pointerdown", (event) => {
  diagram.setPointerCapture(event.pointerId);
  drag(event);
});
diagram.addEventListener("pointermove", (event) => diagram.hasPointerCapture(event.pointerId) && drag(event));
diagram.addEventListener("keydown", (event) => {
  const jump = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, Home: -1000, End: 1000 }[event.key];
  if (jump) {
    event.preventDefault();
    moveTo(Number(slider.value) + jump);
  }
});
form.addEventListener("input", show);
show();
