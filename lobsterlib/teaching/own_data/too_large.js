// Jupyter drops a message that is too large, and the connection with it, before Python
// receives it. So the browser has to reject such a file. The button's <input> is not in
// the page, and can be reached only at the moment when the button clicks it.
window.lobsterUploadGuard ??= (() => {
  const inputs = HTMLInputElement.prototype;
  const click = inputs.click;

  function guard(event, box) {
    const notice = box.querySelector(".lobster-too-large");
    const [file] = event.target.files;
    notice.textContent = "";
    if (file?.size > notice.dataset.mb * 1e6) {
      event.stopImmediatePropagation();
      const size = (file.size / 1e6).toFixed(1);
      notice.textContent = `${file.name} is too large to upload (${size} MB), and is not in use. `;
    }
  }

  document.addEventListener(
    "click",
    (event) => {
      const box = event.target.closest?.(".lobster-upload")?.closest(".lobster-awake");
      if (!box) return;
      inputs.click = function () {
        this.addEventListener("change", (x) => guard(x, box), { capture: true, once: true });
        click.call(this);
      };
      setTimeout(() => delete inputs.click);
    },
    true,
  );
  return true;
})();
