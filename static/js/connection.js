// Choosing a provider fills in its name and address, and choosing a model makes it the default.

const presets = JSON.parse(document.getElementById("presets").textContent);
const { preset, name, base_url: address, api_version: version, embedding_model: embeddingModel } = document.forms.connection.elements;

function showPresetDetails() {
  document.getElementById("preset-help").textContent = presets[preset.value].help;
  version.closest(".field").hidden = preset.value !== "azure" && !version.value;
}

preset.addEventListener("change", () => {
  const hasCustomName = name.value && !Object.values(presets).some(({ label }) => label === name.value);
  if (!hasCustomName) name.value = presets[preset.value].label;
  address.value = presets[preset.value].base_url;
  embeddingModel.value = presets[preset.value].embedding_model;
  showPresetDetails();
});

document.getElementById("probe").addEventListener("click", ({ target }) => {
  if (!target.dataset.model) return;
  const field = target.form.elements.default_model;
  field.value = target.dataset.model;
  field.dispatchEvent(new Event("input", { bubbles: true }));
  field.focus();
});

showPresetDetails();
