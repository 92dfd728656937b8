# This chapter's deck. docs/slides.md explains the entries.
title: 7. Assess your own fishery
subtitle: From a spreadsheet to an estimate, a list of checks and a report
credit: Chapter 7
notes: >-
  You have a spreadsheet, and somebody wants a number by Friday. This is a briefing for a lab: it
  walks through the five templates on their simulated examples, and practises reading the checks.
  Students need Jupyter, and a file of their own if they have one.
sources:
  - The templates use the methods of chapters 1, 3, 4 and 8, where their sources are cited.
  - Every example file is simulated. The thresholds in the checks are the book's rules of thumb.

given:
  the simulated truths: 12,000 lobsters and F = 0.9
  the confidence level: 95%

values:
  stock: "1-depletion/cell-9 (Leslie) | #"
  low: "1-depletion/cell-9 (Fieller) | # to"
  high: "1-depletion/cell-9 (Fieller) | * to #"
  f: "2-lengths/cell-9 Fishing mortality, F | #"
  over: "2-lengths/cell-9 F / F0.1 | #"
  spr: "2-lengths/cell-9 SPR | #"
  lbspr: "2-lengths/96e35a49 SPR, by LBSPR | #"
  f_one: "2-lengths/cell-18 M = 0.4: F = #"
  f_two: "2-lengths/cell-18 M = 0.2: F = #"
  over_one: "2-lengths/cell-18 M = 0.4: * F0.1 = #"
  over_two: "2-lengths/cell-18 M = 0.2: * F0.1 = #"
  spr_one: "2-lengths/cell-18 M = 0.4: * SPR #"
  spr_two: "2-lengths/cell-18 M = 0.2: * SPR #"
  msy: "3-production/cell-9 unit of the catch | #"
  overfished: "3-production/1a910020 began overfished | #"
  overfishing: "3-production/1a910020 overfishing in * | #"
  linf: "6-tags-maturity/growth L∞, females | #"
  l50: "6-tags-maturity/maturity L50, females | #"

slides:
  - title: Start from the data that you have
    picture: ../pictures/routes.png
    alt: Routes from four kinds of data, through the book's methods, to a quota, a limit on effort or a size limit.
    points:
      - Find your data on the left.
      - If two routes are open, **take both**.
      - Catches alone lead nowhere.
    notes: >-
      Go round the room and have each person place their own data. Where two methods disagree, you
      learn which assumption to doubt. Someone with only catches should start recording effort, or
      measuring.

  - title: Each template has a price of entry
    grid:
      - Template | Gives | Provided that
      - Depletion | The stock at the start | Fishing took a good share of a closed stock
      - Lengths | Fishing against its target | Large animals stay within reach
      - Production | MSY, and depletion | The stock has both fallen and recovered
      - Growth | A rough growth curve | You can see the modes move
      - Tags, maturity | Growth, and size at maturity | Small and large animals were sampled
    points:
      - "Every template has the same steps: **upload, set, read, estimate, check, report**."
    notes: >-
      The last column is what the software cannot supply. Ask each student to say whether their
      fishery meets it, and how they know. Nothing leaves the computer that runs the notebook.

  - title: First, check how your file was read
    table: 1-depletion/cell-7
    rows: [Skipped row, The decimal, Dates, Column for catch, Column for effort]
    simulated: yes
    points:
      - The worst result is **a wrong number that looks right**.
    notes: >-
      The example is in Spanish, with decimal commas, rest days and a total row. Ask what would
      happen if the total were read as one more day, or the first of July as the seventh of January.
      If the reader stops with a question, answer it.

  - title: "Depletion: look at the line before the number"
    figure: 1-depletion/cell-10
    simulated: yes
    points:
      - The estimate is **{stock}**, with a 95% interval of {low} to {high}.
      - The truth is 12,000.
    notes: >-
      The points should follow a straight line, and the residuals show no curve or long runs. A hump
      at the start often means that the boats were still searching. Have a reason from the fishery
      for any period that you drop, and put it in the report.

  - title: A check says Passes, Doubtful or Cannot tell
    table: 1-depletion/cell-12
    rows: [CPUE clearly, A third, The line, The stock is closed]
    simulated: yes
    points:
      - A pass means only that **these data raise no alarm**. Doubtful is a reason to look.
    notes: >-
      This example meets every assumption, yet nearly trips the third check. Ask which row matters
      most. It is probably the last, which no file can answer, and which sends you to the quay.

  - title: "Lengths: you must bring the biology"
    figure: 2-lengths/cell-10
    simulated: yes
    points:
      - Give growth, $M$ and maturity, in **your file's units**.
      - The catch curve finds $F$ = {f}. The truth is 0.9.
    notes: >-
      The filled points should lie on a straight line, to the right of the peak. A growth curve in
      the wrong unit still gives a number, so the template stops if the biology cannot belong to
      these animals. Ask where each student would get theirs.

  - title: Set the estimate against a reference point
    figure: 2-lengths/cell-12
    simulated: yes
    points:
      - $F$ is **{over} times** the target, $F_{0.1}$.
      - SPR is {spr}.
    notes: >-
      If the square lies to the right of the dot, fishing is above the target. Have the class read
      off what going back to the dot would cost in yield and gain in spawners, and then say it in a
      sentence that a fisher would accept.

  - title: A second opinion is not a second data source
    figure: 2-lengths/48c0f4c5
    simulated: yes
    points:
      - LBSPR gives {lbspr}, against {spr}.
      - It checks your choice of classes. It **cannot check your biology**.
    notes: >-
      LBSPR fits the whole sample at once. The dotted line is what the same gear would catch from an
      unfished stock. Both methods use the same asymptotic length and the same M over K, so if those are
      wrong they will agree and both be wrong.

  - title: The sample is sound. Is the verdict safe?
    table: 2-lengths/cell-14
    rows: [Enough were, Samples cover, The verdict, Large animals]
    simulated: yes
    points:
      - With $K$ and $M$ a little off, fishing could be **under the target, or far over it**.
    notes: >-
      Let the class argue before you point at the third row. More lengths would not narrow that
      range, since it comes from the borrowed biology. The range belongs in the first paragraph of
      the report.

  - title: With no growth curve, report only the ratios
    grid:
      - Result | First guess at $K$ and $M$ | Both halved
      - Fishing mortality, $F$ | {f_one} | {f_two}
      - $F/F_{0.1}$ | **{over_one}** | **{over_two}**
      - SPR | **{spr_one}** | **{spr_two}**
    simulated: yes
    points:
      - The two ratios need only $M/K$ and $L_∞$.
    notes: >-
      Often all that survives of a survey is one table of lengths. Borrow M over K from a
      well-studied relative, and F is no better than your guess, but the ratios hold still. They do
      depend strongly on the asymptotic length.

  - title: "Production: you need a fall and a recovery"
    figure: 3-production/cell-10
    simulated: yes
    points:
      - MSY is about **{msy}** tonnes.
      - Look for a profile that climbs on **both** sides.
    notes: >-
      The catch must be the whole catch, for every year used. Compare this profile with Hawaii's
      one-way trip. If the residuals jump in a year when the gear or the logbook changed, fit one
      side of that year.

  - title: Say how sure you are of where the stock stands
    figure: 3-production/7226e002
    simulated: yes
    points:
      - The chance that it is **overfished** is {overfished}.
      - The chance of **overfishing** is {overfishing}.
    notes: >-
      One is a condition, and the other an activity. Left of the upright line the stock is too
      small, and above the level one it is fished too hard. If the cloud spreads over several
      quarters, say so. Ask where this fishery will be in five years.

  - title: What can this series not tell you?
    table: 3-production/cell-12
    rows: [The stock both, The shape, The stock was, Catchability]
    simulated: yes
    points:
      - "**“Cannot tell”** is a job for you, and not a pass."
    notes: >-
      Have pairs write the question that they would put to an old skipper for each of the last two
      rows. Gear that improves unnoticed holds CPUE up, and no model of these data will
      see it.

  - title: "Growth: ELEFAN returns a curve whatever it is given"
    figure: 4-growth/cell-10
    simulated: yes
    points:
      - Cover the lines. Do the blue bars climb from month to month?
      - If not, **do not believe the curve**.
    notes: >-
      The upper panel is the evidence, and the lower is the uncertainty. The method needs young animals in
      the samples, and counts of animals measured, not counts raised to the whole catch.

  - title: Take $L_∞$ and $K$ as a pair, with their uncertainty
    table: 4-growth/cell-9
    rows: [L∞, Middle 80% for L∞, "K,", Middle 80% for K, Growth a year, Middle 80% for that]
    simulated: yes
    points:
      - The speed of growth is known far better than either parameter.
    notes: >-
      Compare the widths of the three ranges. The answers slide along a ridge, so never take one
      parameter from here and the other from a paper. Carry the pair to the length-based template,
      and try both ends of the ridge.

  - title: Tags and maturity replace the borrowed biology
    figure: 6-tags-maturity/maturity-figure
    points:
      - Half of the females are mature at **{l50}** mm. Their tags put $L_∞$ at **{linf}** mm.
      - Fit **one sex at a time**, and paste the results into the lengths template.
    notes: >-
      Either file will do without the other. The dots should start near zero, which takes undersized
      animals, and the asymptotic length needs returns from large ones. Ask what is still borrowed:
      natural mortality, which neither study gives.

  - title: Before you send the report
    points:
      - Say where the data and the biology came from.
      - Give a reason for every period or class that you left out.
      - Lead with **the range**, and what it rests on.
      - Add what you know of the fishery that the file does not.
      - Say what to measure next.
    notes: >-
      Each template saves a one-file report, and never replaces an earlier one. For the lab, have
      students swap reports and play the manager: what would they decide, and what is the first
      thing that they would challenge?
