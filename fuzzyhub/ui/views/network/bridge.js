// Between the server and the map's frame: networks go in, and what the planner asks for comes out.
export default function ({ data, setTriggerValue }) {
  const map = () => document.querySelector(".st-key-live_map iframe")?.contentWindow;
  const send = () => map()?.postMessage(data, "*");
  const hear = ({ source, data: message }) => {
    if (!source || source !== map()) return;
    if (message.ready) send();
    else setTriggerValue("asked", message);
  };
  // This runs again for each new network, with no clean-up in between.
  window.removeEventListener("message", window.hearMap);
  window.addEventListener("message", (window.hearMap = hear));
  send();
  return () => window.removeEventListener("message", hear);
}
