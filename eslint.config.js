import js from "@eslint/js";
import globals from "globals";

export default [
    {ignores: ["build*/"]},
    js.configs.recommended,
    {
        languageOptions: {ecmaVersion: 2022, globals: globals.browser},
        rules: {
            "curly": "error",
            "eqeqeq": "error",
            "no-unused-vars": ["error", {argsIgnorePattern: "^_"}],
            "no-var": "error",
            "prefer-const": ["error", {destructuring: "all"}],
        },
    },
    {
        // A page holds its modules in one scope, and users' text must never become markup.
        files: ["web/**"],
        rules: {
            "no-restricted-properties": ["error", {property: "innerHTML"}, {property: "insertAdjacentHTML"}],
            "no-restricted-syntax": ["error", "ImportDefaultSpecifier", "ImportNamespaceSpecifier"],
        },
    },
    {files: ["tests/**", "bench/**"], languageOptions: {globals: globals.node}},
];
