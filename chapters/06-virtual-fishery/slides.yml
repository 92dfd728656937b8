# This chapter's deck. docs/slides.md explains the entries.
title: 6. A virtual fishery
subtitle: Testing methods and harvest rules where we know the truth
credit: Chapter 6
notes: >-
  None of the five papers could say how wrong it was, because nobody drained the bank to count what
  was left. In a computer we can. The first half puts the methods on trial, and the second the rules
  that use them. Everything is simulated until the last two figures. There are four votes.
sources:
  - The simulated stock's growth and mortality, and the in-season rule, follow Babcock, E. A., R. Coleman and J. Gibson. Toward catch quotas for spiny lobster (*Panulirus argus*) at Glover's Reef Marine Reserve.
  - The other methods are those of Clarke and Yoshimoto (1990), Polovina and Tagami, Polovina (1990), and Haughton and King. The book's references cite them in full.

given:
  a perfect answer: 1
  the limit for spawners: 10%
  the rival's effort: 60%
  the yearly creep: 2%

values:
  median: "2-methods/many-fits Median #;"
  low: "2-methods/many-fits run from # to"
  high: "2-methods/many-fits run from * to #"
  kind: "2c-recruits/cell-38 Belize: # of kind"
  status: "2e-production/creep 30 years: * B/Bmsy by #"
  messy: "2c-recruits/cell-38 Belize: * # of messy"

slides:
  - title: Build a truth that is messier than the methods
    figure: 1-truth/cell-06
    points:
      - An **operating model** stands in for nature.
      - A scientist sees three of these panels. Only we see the fourth.
    notes: >-
      These lobsters differ in growth, recruit in a season, have good and poor years and a refuge,
      and need spawners. The five replicates differ only by chance. Ask why it would be cheating to
      simulate from the same model that we fit.

  - title: An analyst reads a catch curve. Which mistake about growth is the dangerous one?
    vote: 1-truth/cell-10
    options:
      - Believing that lobsters grow more slowly than they do
      - Believing that they grow faster
      - Both are equally dangerous
    answer: A
    notes: >-
      Dangerous means that it leads to more fishing. This revises Pedro Bank: have them reason from
      length to age, and from age to survival.

  - title: Believing in slow growth hides overfishing
    points:
      - The lobsters in the catch seem **older** than they are.
      - So they seem to survive well, and $F$ comes out too low.
      - Too high an $M$ pushes the same way. **What matters is $M/K$.**
    notes: >-
      Open the explorer and make K a little too low and M a little too high: two modest errors, and
      the overfishing disappears. Make both too high and they nearly cancel. There is no sampling
      error in this at all.

  - title: Divide the estimate by the truth, many times over
    figure: 2-methods/many-figure
    points:
      - "Leslie's median is {median}: little **bias**."
      - "Most answers lie from {low} to {high}: a wide **spread**."
    notes: >-
      Each dot is Leslie's method on one replicate of the stock, fished by the Laysan boat. They
      differ only by chance, and a perfect answer is 1. Ask which they would rather have, bias or
      spread, given that a real fishery hands them a single dot.

  - title: A trial is easy to rig without meaning to
    points:
      - Use the **messy** stock.
      - Give each method only the data that its own paper had.
      - Break every assumption in **both directions**.
      - Believe only what also holds for a second, very different lobster.
    notes: >-
      Ask the class how they would make a favourite method look good, and then show the four rules
      that stop them. If we tried only the faults that make a method optimistic, we would discover
      that methods are optimistic.

  - title: Which does more harm to a depletion estimate of a hard-fished stock?
    vote: 2c-recruits/cell-28
    options:
      - Four times the scatter in its CPUE
      - Recruits that arrive during its season
    answer: B
    notes: >-
      Scatter is what we can see and what intervals describe, so it gets the attention. Use the vote
      to bring out the difference between spread and bias.

  - title: Scatter makes it unsure; recruits make it wrong
    figure: 2c-recruits/cell-32
    points:
      - Read the left panel from the top down. **Above 1 is too optimistic.**
      - A trial that stopped at the first row would pass it.
    notes: >-
      The kind stock has a sharp size limit, lobsters all alike and no recruits in the season. The
      Bayesian model is close to the truth with clean data, wide with real scatter, and off the
      chart once recruits arrive all year. Allen's model, on the right, fails even in the top row,
      because it expects recruits every month. No one stock is kind to every method.

  - title: An interval covers noise, not a wrong assumption
    grid:
      - Stock | The lower limit is above the truth in
      - As hoped | 10% of replicates
      - Kind | {kind} of replicates
      - Messy, with unseen recruits | **{messy} of replicates**
    simulated: yes
    points:
      - The lower limit is the 10% point of the Bayesian depletion model's posterior.
    notes: >-
      At Laysan we took comfort from the lower limit. Here it fails when recruits mask the fall.
      This is no verdict on the real Glover's Reef, where the CPUE did fall clearly and the
      authors went on to model the recruits.

  - title: A failing stock can look lightly fished
    table: 2d-lengths/timing
    points:
      - Recruitment halves. The table shows how much that inflates a catch curve's advice.
      - Small lobsters grow scarce, so numbers **fall gently with age**.
    notes: >-
      Above 1 is too optimistic. Cover all but the first row, and ask whether the method is safe.
      A trial that looked only one year on would have said so. The error fades when the good year
      classes have died out.

  - title: Some faults fool more than one method
    grid:
      - The fault | Fools | Too hopeful when
      - Catchability changes | Depletion, length and production methods | The boats get better
      - Recruitment changes | The production model and the catch curve | Recruits have lately fallen
      - Risk changes with size | The catch curve | Large lobsters are easier to catch
      - $K$ or $M$ is wrong | The catch curve | $M/K$ is taken too high
    simulated: yes
    points:
      - Use methods that fail for different reasons, but **agreement is no proof**.
    notes: >-
      Have the class work out the last column before you read it. The methods are not optimists or
      pessimists: they err whichever way the fault points. The coloured grids of parts 6.2b to 6.2f
      give the sizes. With no fault the catch curve does best, but we gave it the true growth and
      natural mortality, which nobody at Pedro Bank had. Effort creep of 2% a year, kept up for
      decades, multiplies a production model's B/Bmsy by {status}. The first two faults call for other
      data, such as a count of young lobsters and a survey whose gear never changes.

  - title: Three managers aim at the same $F$ for decades. Which rule is safest?
    vote: 3-rules/cell-05
    options:
      - A fixed total allowable catch (TAC)
      - A TAC adjusted by the first month's CPUE
      - Constant effort
    answer: C
    notes: >-
      All three are told the true average stock, so this tests the rules and not an assessment. Take
      a second vote on whose catch is steadiest, and ask whether one rule can win both.

  - title: Somebody has to absorb the bad years
    figure: 3-rules/cell-05
    points:
      - A fixed TAC makes **the stock** absorb them.
      - Constant effort is safest, **until the boats improve** unnoticed.
    notes: >-
      The top row is what the fleet sees, and the bottom row what it does not. Every rule meets the
      same good and poor years, so the differences are not chance. The dotted line is 10% of the
      unfished spawning stock biomass (SSB). All three land about the same weight. In the explorer,
      let catchability creep up, and the order changes. Then lower the target, and nearly all the
      risk goes: the target matters more than the rule.

  - title: Checks in season cannot cure a biased estimate
    figure: 3b-in-season/cell-14
    points:
      - Now the manager has only logbooks.
      - Checks narrow the range. On the messy stock it is **around the wrong value**.
    notes: >-
      This is the Glover's Reef rule in full. Recruits mask the depletion, so catchability comes out
      too low, and every check divides by that same catchability. The checks can tell that this year
      differs from last, but not that every year has been misjudged.

  - title: Management strategy evaluation tests the chain
    grid:
      - Every year | Who | Sees the truth?
      - The lobsters spawn, grow and die | The operating model | Yes
      - The fleet fishes, and fills in noisy logbooks | The operating model | Yes
      - A model is fitted to the logbooks | The manager | **No**
      - A rule turns the fit into a TAC | The manager | **No**
    points:
      - It asks whether things turn out well, when the assessment is wrong.
    notes: >-
      Draw it as a loop, since this year's TAC changes next year's data. Our manager fits a
      production model each year, and follows a control rule agreed beforehand, which lowers the
      exploitation rate as the stock falls.

  - title: Recruitment halves. One manager follows her control rule. Her rival holds effort at 60%, and ignores the data. Who does better?
    vote: 3c-strategies/cell-8
    options:
      - She keeps more spawners, and lands more
      - She keeps more spawners, and he lands more
      - He keeps more spawners, and lands more
    answer: B
    notes: >-
      Her model believes that productivity never changes, so it is wrong from the day that she takes
      over. Ask whether a wrong model with feedback can beat no model at all.

  - title: Neither has simply won
    figure: 3c-strategies/cell-8
    points:
      - Her model is wrong, but it sees the stock fall, and the rule cuts back.
      - An evaluation shows **the price** of each aim.
    notes: >-
      Point at her opening cut, which a fleet would fight. Then ask the class to choose between the
      two, first as a fisher with a loan and then as a ministry.

  - title: The worst scenario decides
    figure: 3c-strategies/cell-15
    points:
      - Each line runs from timid to bold.
      - Where it **bends back**, harder fishing brings more risk and less catch.
    notes: >-
      The best place to be is the bottom right. In the top left nearly anything is safe, so that
      scenario alone would teach nothing. How much risk to accept is not a scientific question.

  - title: Then test the leaders outside those scenarios
    table: 3c-strategies/robustness-table
    points:
      - Effort creep and halved recruitment **together** defeat both leaders.
      - Feedback softens a mistake, but still needs a margin.
    notes: >-
      Each cell is a risk, and the limit is 10%. In the reference set the bolder constant effort and
      the boldest control rule shown here nearly tie. That needs the surprises to come singly, and
      the past fishing to be what we assumed. Only the most timid control rule clearly passes all.

  - title: "Your turn: set a TAC for a mystery stock"
    figure: 4-mystery/cell-04
    points:
      - You get a logbook and some lengths.
      - Aim for $F_{20}$. **Commit** to a TAC, and to one sentence of reasons.
    notes: >-
      Each student has a stock of their own. The book's page “From a class list to a mark sheet”
      says how to hand them out and pool the answers. Afterwards, ask whether the class was biased
      or only scattered, and whether the nearest did better work or had better luck.

  - title: "Back to the real papers: what could be tested?"
    figure: 5-five-studies/cell-03
    points:
      - Only the left panel was estimated afresh.
      - A paper that prints its data **can be checked**. This is no league table.
    notes: >-
      Hawaii's sums are as sound as any here, and it is the study that events overturned.
      Reproducing a result shows that the arithmetic is right. It does not show that the assumptions
      are.

  - title: Which input is worth a study?
    figure: 6-bench/bench-tornado
    points:
      - Move one input at a time. The longest bar moves the advice most.
      - Where $F$ is read from lengths, **growth counts twice**.
    notes: >-
      Growth sets the target, and it also turns the lengths into today's fishing mortality. Necker's
      comes from logbooks, so there natural mortality leads. Then ask whether equal changes are fair.
      Natural mortality is far less well known than growth, and over its own range it moves Pedro
      Bank's advice furthest.

  - title: What to carry away
    points:
      - "**Plot the data first.** A day or a month can decide the answer."
      - Ask what else could have caused the pattern.
      - Expect the uncertainty to be lopsided.
      - "**Prefer advice that survives being wrong.**"
      - Print your data.
    notes: >-
      Ask for an example of each from the five studies. A lower target, a size limit above maturity
      and a refuge all work without an exact number. Our trial has its own kindnesses too: every
      catch was reported, and every limit obeyed.
