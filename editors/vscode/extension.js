// Starts `fsub lsp` for the files of the language.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const settings = vscode.workspace.getConfiguration("fsub");
  const server = { command: settings.get("path"), args: ["lsp", ...settings.get("options")] };
  client = new LanguageClient("fsub", "fsub", server, {
    documentSelector: [{ language: "fsub" }],
    synchronize: { fileEvents: vscode.workspace.createFileSystemWatcher("**/*.{fsub,f}") },
  });
  return client.start();
};

exports.deactivate = () => client?.stop();
