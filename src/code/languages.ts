// What defines a symbol in each language, by the names of the nodes in its Lezer grammar.
import type { Parser } from "@lezer/common";

export interface Language {
  load(): Promise<Parser>;
  /** For each kind of definition, the children that name it. `A>B` is a B inside an A. */
  definitions: Record<string, string>;
}

const SCRIPT = {
  FunctionDeclaration: "VariableDefinition",
  AmbientFunctionDeclaration: "VariableDefinition",
  ClassDeclaration: "VariableDefinition",
  NamespaceDeclaration: "VariableDefinition",
  VariableDeclaration:
    "VariableDefinition ObjectPattern>PatternProperty>VariableDefinition ArrayPattern>VariableDefinition",
  FunctionExpression: "VariableDefinition",
  TypeAliasDeclaration: "TypeDefinition",
  InterfaceDeclaration: "TypeDefinition",
  EnumDeclaration: "TypeDefinition",
  MethodDeclaration: "PropertyDefinition PrivatePropertyDefinition",
  PropertyDeclaration: "PropertyDefinition PrivatePropertyDefinition",
  Property: "PropertyDefinition",
  PropertyType: "PropertyDefinition",
  MethodType: "PropertyDefinition",
};

function script(dialect: string): Language {
  return { load: async () => (await import("@lezer/javascript")).parser.configure({ dialect }), definitions: SCRIPT };
}

const [javascript, typescript] = [script("jsx"), script("ts")];

const python: Language = {
  load: async () => (await import("@lezer/python")).parser,
  definitions: {
    FunctionDefinition: "VariableName",
    ClassDefinition: "VariableName",
    AssignStatement: "VariableName",
    UpdateStatement: "VariableName",
    TypeDefinition: "VariableName",
  },
};

const go: Language = {
  load: async () => (await import("@lezer/go")).parser,
  definitions: {
    FunctionDecl: "DefName",
    MethodDecl: "FieldName",
    TypeSpec: "DefName",
    ConstSpec: "DefName",
    VarSpec: "DefName",
    FieldDecl: "FieldName",
    MethodElem: "FieldName",
  },
};

const rust: Language = {
  load: async () => (await import("@lezer/rust")).parser,
  definitions: {
    ...Object.fromEntries(["Function", "Const", "Static", "Mod"].map((kind) => [`${kind}Item`, "BoundIdentifier"])),
    ...Object.fromEntries(
      ["Struct", "Enum", "Union", "Trait", "Type"].map((kind) => [`${kind}Item`, "TypeIdentifier"]),
    ),
    MacroDefinition: "Identifier",
    EnumVariant: "Identifier",
    FieldDeclaration: "FieldIdentifier",
  },
};

const java: Language = {
  load: async () => (await import("@lezer/java")).parser,
  definitions: {
    ...Object.fromEntries(
      ["Class", "Interface", "Enum", "Record", "Method", "Constructor"].map((kind) => [
        `${kind}Declaration`,
        "Definition",
      ]),
    ),
    AnnotationTypeDeclaration: "Identifier",
    FieldDeclaration: "VariableDeclarator>Definition",
    ConstantDeclaration: "VariableDeclarator>Definition",
    EnumConstant: "Definition",
  },
};

const BY_EXTENSION = new Map(
  Object.entries({
    js: javascript,
    mjs: javascript,
    cjs: javascript,
    jsx: javascript,
    ts: typescript,
    mts: typescript,
    cts: typescript,
    tsx: script("ts jsx"),
    py: python,
    pyi: python,
    go,
    rs: rust,
    java,
  }),
);

export function languageOf(path: string): Language | undefined {
  return BY_EXTENSION.get(path.slice(path.lastIndexOf(".") + 1).toLowerCase());
}
