// The search takes a leading dash to mean "without", so a flag such as --tolerance would find nothing.
document.querySelector(".md-search__input").addEventListener("input", ({ target }) => {
  target.value = target.value.replace(/(^|\s)-+(?=\w)/g, "$1");
});
