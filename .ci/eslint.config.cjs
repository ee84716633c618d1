const js = require("../target/tools/node_modules/@eslint/js");

module.exports = [
  js.configs.recommended,
  { languageOptions: { sourceType: "script", globals: { document: "readonly" } } },
];
