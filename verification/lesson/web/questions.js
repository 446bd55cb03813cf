// Guess first, then try: the answer shows only once there is a guess.

const SET_UP = { bend: setUpBend, cut: setUpCut };
const tried = new Set();

function answer({ name, right, numbers }) {
  if (!tried.has(name)) return "";
  const guess = read(`guess-${name}`);
  if (!guess) return say("quiz.first");
  const verdict = say(guess === right ? "quiz.right" : "quiz.wrong", {
    right: say(`${name}.${right}`),
  });
  return `${verdict} ${say(`${name}.answer`, numbers)}`;
}

function showQuestions() {
  for (const question of DATA.questions) {
    const card = byId(`question-${question.name}`);
    card.hidden = read(`question-${question.part}`) !== question.name;
    write(card.querySelector(".answer"), answer(question));
  }
}

function startQuestions() {
  for (const { name, part, setup } of DATA.questions) {
    const card = byId(`question-${name}`);
    card.addEventListener("input", () => tried.delete(name));
    card.querySelector("button").addEventListener("click", () => {
      tried.add(name);
      showQuestions();
      if (!read(`guess-${name}`)) return;
      SET_UP[part](setup);
      byId(`quiz-${part}`).scrollIntoView();
    });
  }
  for (const part in SET_UP) byId(`quiz-${part}`).addEventListener("input", showQuestions);
}
