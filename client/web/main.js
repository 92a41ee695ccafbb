import { connect } from "./rpc.js";

const status = /** @type {HTMLElement} */ (document.getElementById("status"));
try {
  const rpc = await connect();
  status.textContent = (await rpc.call("machine.status")).machine;
} catch (error) {
  status.textContent = String(error);
}
