// The controls on the left: the server's form in those that carry an option's name, and Auto.
import { byId, fill, findAll } from "../../core/dom.mjs";
import { watchThumb } from "../../core/internals.mjs";
import { forget } from "../../core/questions.mjs";
import { percent, withDecimalPoint } from "../../core/words.mjs";
import { removableItem } from "../../views/lists.mjs";

/** @param {number} power */
const valueAt = (power) => String(Number((10 ** power).toPrecision(2)));

/** @param {Explore} page */
export function showForm(page) {
  for (const field of findAll("[data-control]", page.root))
    (field.dataset.kind === "strength" ? showStrength : showOption)(page, field);
  page.watch(({ form }) => fill("preparation-in-use", form?.preparation));
  offerKinds(page);
  offerAuto(page);
}

/** @param {Explore} page @param {HTMLElement} field */
function showOption(page, field) {
  const { option = "", control = "" } = field.dataset;
  const [reason] = findAll("[data-when$='=auto']", field);
  page.watch(({ form }) => {
    field.classList.toggle("unused", form?.unused.includes(option) ?? option === "run");
    if (!form) return;
    if (form.reasons[option]) reason.textContent = form.reasons[option];
    page.controls.set(control, { value: form.query[option], options: form.choices[option] });
  });
}

/** A slider in powers of ten, and a box. @param {Explore} page @param {HTMLElement} field */
function showStrength(page, field) {
  const { option = "", control } = field.dataset;
  const [slider, box] = [`${control}-slider`, `${control}-input`];
  const [wrapper] = findAll(".slider", field);
  const choose = (/** @type {string} */ value) => page.changeSettings({ [option]: value });
  /** @type {{value: string, power: number} | undefined} as the form has it */
  let shown;

  page.watch(({ form }) => {
    const range = form?.sliders[option];
    if (!range) return;
    const value = String(Number(Number(form.query[option]).toPrecision(6)));
    const nearest = Math.round(Math.log10(+value) / range.step) * range.step;
    shown = { value, power: Math.max(range.min, Number(nearest.toFixed(2))) };
    page.controls.set(slider, { ...range, value: shown.power, disabled: false });
    page.controls.set(box, { value });
    wrapper.dataset.reading = value;
  });
  page.changes[box] = (text) => choose(withDecimalPoint(text ?? "") || "auto");
  page.changes[slider] = (power) => {
    choose(valueAt(power));
    page.controls.set(box, { value: valueAt(power) });
  };
  // While a thumb is held, the box shows the value that letting go would choose.
  watchThumb(wrapper, (power, isHeld) => {
    if (!shown) return;
    if (!isHeld) page.controlChanged(slider, power);
    else page.controls.set(box, { value: power === shown.power ? shown.value : valueAt(power) });
  });
}

/** @param {Explore} page */
function offerKinds(page) {
  page.changes["kind-signal"] = (n) => page.update({ kindOf: page.state.form?.kinds.signals[n] });
  page.changes.kind = (kind) => page.tellKind(String(page.state.kindOf), kind);
  page.watch(({ form, kindOf = "" }) => {
    if (!form) return;
    const { signals, told } = form.kinds;
    const number = signals.indexOf(kindOf);
    if (kindOf && number < 0) return page.update({ kindOf: "" });
    findAll("[data-field=kinds]")[0].classList.toggle("unused", form.unused.includes("kinds"));
    const options = form.choices["kind-signal"] ?? [];
    page.controls.set("kind-signal", { options, value: kindOf ? String(number) : null });
    page.controls.set("kind", { value: new Map(told).get(kindOf) ?? "auto" });
    const rows = told.map(([name, kind]) => {
      const [show, undo] = [() => page.update({ kindOf: name }), () => page.tellKind(name, "auto")];
      return removableItem(name, kind, show, `Guess the kind of ${name} again`, undo);
    });
    fill("kind-list", rows);
  });
}

/** @param {Explore} page It stays in use during the search, and its user can overrule that. */
function offerAuto(page) {
  page.watch(({ running: { auto } }) => {
    byId("auto").textContent = auto ? "Stop" : "Auto";
    fill("auto-progress", auto && `Searching: ${percent(auto)}`);
  });
  page.actions.auto = async () => {
    if (page.state.running.auto) return forget("auto");
    const { query, remark } = await page.ask("auto", { query: page.state.settings });
    page.update({ remark });
    page.changeSettings(query);
  };
}
