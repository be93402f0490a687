// The service's token. It lasts as long as the tab, and is never in the address.

import { byId } from "./dom.js";

const STORED_AS = "steinerdb-token";
let asking = null;

export const token = () => sessionStorage.getItem(STORED_AS);

// Tells whether one was given. Calls that were refused together share one dialog.
export function askForToken() {
  asking ??= showDialog().finally(() => (asking = null));
  return asking;
}

function showDialog() {
  const [dialog, input] = [byId("token-dialog"), byId("token")];
  byId("token-refused").hidden = !token();
  dialog.returnValue = input.value = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      const isGiven = dialog.returnValue === "given";
      if (isGiven) sessionStorage.setItem(STORED_AS, input.value.trim());
      resolve(isGiven);
    };
  });
}
