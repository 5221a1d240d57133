// The scripts are few and plain, so they are held to these rules, with no plug-ins to install.
const rules = [
  "eqeqeq", "no-const-assign", "no-dupe-keys", "no-eval", "no-redeclare", "no-shadow", "no-undef",
  "no-unreachable", "no-unused-vars", "no-use-before-define", "no-var", "prefer-const",
];

export default [
  {
    files: ["exactcake/**/*.js"],
    // fetch and its kin are left out, so a script that uses the network does not pass.
    languageOptions: { globals: { document: "readonly", window: "readonly", Option: "readonly" } },
    rules: Object.fromEntries(rules.map((rule) => [rule, "error"])),
  },
];
