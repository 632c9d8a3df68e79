// Saves a chapter's source and the files that it offers, where a browser would show them raw.
addEventListener("DOMContentLoaded", () => {
  const root = new URL(document.documentElement.dataset.content_root, location.href).href;

  // From disk, `download` is ignored on a link to a file, but not on a link to a blob.
  function saveCopy(event) {
    event.preventDefault();
    const { href, download } = event.currentTarget;
    const copy = document.createElement("script");
    copy.src = `${root}_static/copies/${href.slice(root.length)}.js`;
    copy.onerror = () => location.assign(href);
    copy.onload = () => {
      const bytes = Uint8Array.from(atob(copy.base64), (letter) => letter.charCodeAt(0));
      const blob = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
      Object.assign(document.createElement("a"), { href: blob, download }).click();
      setTimeout(() => URL.revokeObjectURL(blob), 60000);
      copy.remove();
    };
    document.head.append(copy);
  }

  for (const link of document.querySelectorAll("a.btn-download-source-button, a.download.internal")) {
    link.download = decodeURIComponent(link.pathname.split("/").at(-1));
    link.removeAttribute("target");
    if (location.protocol === "file:" && !link.download.endsWith(".zip")) link.addEventListener("click", saveCopy);
  }
});
