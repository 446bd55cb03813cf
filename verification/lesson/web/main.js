// The page opens in the browser's language, if it has that one.

function showAll() {
  translate();
  showQuestions();
  showBend();
  showCut();
}

const preferred = navigator.language.slice(0, 2);
set("language", preferred in TEXTS ? preferred : "en");
startBend();
startCut();
startQuestions();
showMeasured();
showAll();
document.querySelector("header").addEventListener("input", showAll);
addEventListener("resize", () => {
  showBend();
  showCut();
});
