// A CommonJS user, who must get the very copy that `import` gives, or formats and templates would be registered twice.
import assert = require('node:assert');
import tallypress = require('tallypress');
import documents = require('tallypress/documents');
import format = require('tallypress/format');

const required = { tallypress, 'tallypress/documents': documents, 'tallypress/format': format };
for (const [name, api] of Object.entries(required)) {
  import(name).then((imported) => {
    assert.notEqual(Object.keys(imported).length, 0);
    for (const [key, value] of Object.entries(imported)) assert.strictEqual(Reflect.get(api, key), value, key);
  });
}
