// A form's second list offers only what goes with the choice in its first.
"use strict";

document.querySelectorAll("form[data-fits]").forEach((form) => {
  const fits = JSON.parse(form.dataset.fits);
  const [first, second] = form.querySelectorAll("select");
  const all = [...second.options];
  const narrow = () => {
    const chosen = second.value;
    const fitting = all.filter((option) => fits[first.value]?.includes(option.value));
    second.replaceChildren(...fitting);
    second.selectedIndex = Math.max(fitting.findIndex((option) => option.value === chosen), 0);
  };
  first.addEventListener("change", narrow);
  narrow();
});
