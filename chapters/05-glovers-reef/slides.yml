# This chapter's deck. docs/slides.md explains the entries.
title: "5. Glover's Reef: from selectivity to a quota"
subtitle: Selectivity, a Bayesian depletion model, and a decision table
credit: Babcock, Coleman and Gibson
paper: glovers_reef
notes: >-
  Could one season of logbooks support a total allowable catch (TAC)? The lecture estimates the share that may be taken,
  then the number of lobsters, and then asks what happens when that number is wrong. It needs no
  Bayesian statistics. The paper prints few of its data, so the methods are taught on simulated
  ones. There are three votes.
sources:
  - Babcock, E. A., R. Coleman and J. Gibson. Toward catch quotas for spiny lobster (*Panulirus argus*) at Glover's Reef Marine Reserve. University of Miami and Wildlife Conservation Society, Belize. Undated; its latest data are from 2012.
  - "Size at maturity: Tewfik, Babcock and Phillips (2020), listed in the book's references."

given:
  the target: 20%
  natural mortalities that we try: 0.34 and 0.54
  the stocks of the decision table: 30,000, 60,000 and 120,000

values:
  base: "2-reference-points/55b1ccb2 Nothing changed F20 = #"
  leave: "2-reference-points/55b1ccb2 adults leave F20 = #"
  high_m: "2-reference-points/55b1ccb2 M is 0.54 F20 = #"
  late: "2-reference-points/55b1ccb2 Mature at 86 mm F20 = #"
  tac: "6-quota/cell-03 TAC: #"
  share: "6-quota/cell-03 or # of"
  f_half: "6-quota/cell-08 With 30,000 lobsters, F = #"
  f_plan: "6-quota/cell-08 With 60,000 lobsters, F = #"
  f_double: "6-quota/cell-08 With 120,000 lobsters, F = #"
  fixed: "6-quota/cell-12 Fixed TAC: * in # of"
  adjusted: "6-quota/cell-12 Adjusted in season: * in # of"

slides:
  - title: Until 2011 nobody knew the catch
    picture: map.png
    alt: A map of Belize, with Glover's Reef offshore from Dangriga.
    points:
      - That year, divers logged **{paper.catch}** lobsters.
      - A **total allowable catch** (TAC) is the share that may be taken, times the stock.
    notes: >-
      Glover's Reef is an atoll and a marine reserve, where crews free-dive from sailboats. It had a
      season, a size limit and a cap on licences, but no limit on the catch. The authors estimate
      both halves of the recipe, and then advise against a TAC. By the end the class should see
      why.

  - title: A survey can invent a dome
    figure: 1-selectivity/cell-11
    points:
      - Catch divided by survey gives **selectivity**.
      - There is no dome here. The survey saw visitors from the reserve.
    notes: >-
      Ask which curve fits better before you point out the truth. The falling side rests on a
      handful of large lobsters. The authors suspected such wanderers, and were wise to carry both
      curves forward.

  - title: How hard may we fish? Ask the spawners
    figure: 2-reference-points/cell-14
    points:
      - Yield stays high while **spawning stock biomass** (SSB) all but vanishes.
      - The target is **$F_{20}$**, where the spawning potential ratio (SPR) is 20%.
    notes: >-
      The paper does not print its selectivity curves, so these are worked back from its table, and
      come near without reproducing it. $F_{20}$ is also one of the steadier reference points from
      one curve to the next.

  - title: Which would move the target, $F_{20}$, more?
    vote: 2-reference-points/cell-16
    options:
      - Natural mortality being 0.54, and not 0.34
      - A quarter of the adults leaving for deep water
    answer: A
    notes: >-
      The paper varies selectivity with great care, and holds natural mortality fixed. The vote asks
      whether that was the larger uncertainty.

  - title: The number that was held fixed can matter more
    grid:
      - One thing changed | $F_{20}$, per year
      - Nothing | {base}
      - A quarter of the adults leave | {leave}
      - Natural mortality is 0.54 | **{high_m}**
      - Females mature later, as measured in 2020 | {late}
    points:
      - A sensitivity analysis shows only **what you thought to vary**.
    notes: >-
      In fairness, 0.54 is well outside the range that the authors allow, though the Jamaican paper
      used more for the same species. Size at maturity was first measured in Belize years later, and
      pushes the other way.

  - title: Every season is a depletion experiment
    figure: 3-depletion/cell-08
    points:
      - "**CPUE** (catch per unit effort) falls, as at Laysan."
      - Then it climbs, as **new lobsters arrive**.
    notes: >-
      Now the other half of the recipe: how many lobsters? The real logbooks are not printed, so
      this is a simulated season of the same size and shape. Ask which weeks they would hand to
      Leslie's method, and why.

  - title: Each week, take away the deaths and the catch
    equation: N_{t+1} = N_t\,e^{-M/52} + (\lambda_t R - C_t)\,e^{-M/104}
    alt: Next week's stock is this week's times a week's survival, plus the week's recruits less its catch, times half a week's survival.
    points:
      - $N_t$ is the stock in week $t$, $C_t$ the catch, and $M$ natural mortality per year.
      - $R$ is the season's recruits, and $λ_t$ the week's share of them.
      - CPUE is **catchability**, $q$, times the stock, with observation error.
    notes: >-
      Work the first week on the board. Catch and recruits are counted at mid-week, so they meet
      only half a week of natural mortality. Ask which guess at the starting stock would make CPUE
      fall faster, a large one or a small one.

  - title: Bayes asks how plausible each stock is
    table: 3c-grid/7244ed21
    simulated: yes
    points:
      - Multiply the **prior** by the **likelihood**, and rescale. That is the **posterior**.
    notes: >-
      Have the class do the last column themselves: it is all there is to Bayes's rule. The
      likelihood says how well each stock explains the CPUE. Notice that the largest stock is
      unlikely, but not ruled out. That will matter.

  - title: With more unknowns, we sample the table
    figure: 3d-mcmc/cell-15
    points:
      - "**MCMC** walkers visit mostly the rows that matter."
      - Trust them only if independent runs agree.
    notes: >-
      A walker always moves uphill, and sometimes downhill, and the places where it has stood are a
      sample from the posterior. The runs share one band and draw one histogram. Ask about the
      spikes, which are no fault of the sampler.

  - title: Every draw tells one story of the season
    table: 3d-mcmc/cell-17
    simulated: yes
    points:
      - The stock's posterior has a **long tail** to the right.
    notes: >-
      These are the opening weeks of our simulated season. The exploitation rate is the catch over
      the starting stock. On the real logbooks the paper's whole-season model has a median of
      {paper.t7_total_median} lobsters, recruits included. But its upper limit for the starting
      stock is {paper.t7_n0_q90}. Why?

  - title: Twice the stock, half the catchability
    figure: 4-ridge/cell-04
    points:
      - CPUE fixes $q × N_0$. Only its fall splits the two.
      - The **ridge** runs on until the prior stops it.
    notes: >-
      A stock of a million would barely fall, which fits poorly but not impossibly. A hundred
      million fits no worse than that. This is Laysan's interval with no upper end, in Bayesian
      dress.

  - title: We make the prior's upper bound ten times as large. What changes?
    vote: 4-ridge/cell-08
    options:
      - "Hardly anything: the bound was harmless"
      - The mean, but not the median
      - Both the mean and the median
    answer: B
    notes: >-
      The bound was already far beyond any real reef. Ask what a tiny probability times an enormous
      stock does to an average. The vote is about our clear simulated season.

  - title: The mean reports the prior, not the lobsters
    figure: 4-ridge/cell-08
    alt: "The posterior of the simulated starting stock on a log scale: a tall peak near the truth, and a flat tail that runs to the prior's bound. A dot marks the median, under the peak, and another the mean, far to its right."
    points:
      - The median is under the peak. A flat tail drags the mean far to the right.
      - "**Always rerun with another bound.**"
    notes: >-
      The dotted line is the prior, and the tail is the solid line along the axis. Move the bound
      in the explorer, and then use only four weeks: now the median follows it too. The authors
      saw the tail, and based their advice on medians.

  - title: The ridge is there in real data too
    table: 7-real-data/cell-15
    points:
      - This is Laysan's real logbook. **The lower limit belongs to the data.** The upper is ours.
    notes: >-
      Read down each column. Fieller's interval would say unbounded, but a posterior between two
      bounds always hands you a finite upper limit. On this logbook even the median cannot be quoted
      without its bound.

  - title: "Mean length mostly agrees: fishing is too hard"
    table: 5-other-evidence/2904792e
    points:
      - An estimate and its target must assume **the same selectivity**.
    notes: >-
      This second data source uses the paper's real mean length. Under a dome, large lobsters are scarce
      partly because they escape, and fishing is right at the target. The verdict also fades if
      natural mortality is somewhat higher than the borrowed figure.

  - title: The catch equation turns a target into a TAC
    equation: \mathrm{TAC} = N_0\,\left(1 - e^{-(F + M)}\right)\,\frac{F}{F + M}
    alt: The TAC is the starting stock, times one minus e to the minus F plus M, times F over F plus M.
    points:
      - The stock, times the share that die, times fishing's share of the deaths.
      - With 60,000 lobsters, $F_{20}$ allows **{tac}**, or {share} of the 2011 catch.
    notes: >-
      This is Baranov's equation. The target belongs to the authors' preferred selectivity curve.
      Ask which of the inputs a manager chooses, and which nobody knows.

  - title: A decision table keeps choices and unknowns apart
    figure: 6-quota/cell-06
    points:
      - Rows are the manager's choice. Columns are what nobody knows.
      - "Cells are TACs, in thousands of lobsters. **The stock** matters most."
    notes: >-
      Orange cells are above the 2011 catch. Follow the $F_{20}$ row across: the selectivity moves
      the TAC a little, and the stock moves it fourfold.

  - title: The TAC is fixed, and the stock is half of what you assumed. What happens to $F$?
    vote: 6-quota/cell-10
    options:
      - It stays the same
      - It doubles
      - It more than doubles
    answer: C
    notes: >-
      If lobsters are scarce, the divers simply work longer until they have the TAC. Ask what each
      day's diving does to the next day's CPUE.

  - title: A fixed TAC fishes hardest in the worst years
    grid:
      - The true stock | Lobsters | The $F$ that results, per year
      - Half | 30,000 | **{f_half}**
      - As assumed | 60,000 | {f_plan}
      - Double | 120,000 | {f_double}
    points:
      - Here the target is $F_{0.1}$. The authors found starting stocks varying about twofold.
    notes: >-
      This is the paper's own example, with a cautious target. With a bolder target it is worse
      still: try it in the explorer. Here is the reason for the authors' advice not to set a TAC
      from one season.

  - title: Let the season tell you
    figure: 6-quota/cell-13
    points:
      - Adjust the TAC by the early CPUE.
      - Seasons beyond the limit, $F_{10}$, fall from {fixed} to **{adjusted}**.
    notes: >-
      The authors propose this, and the trigger is our choice. The test is kind, because
      catchability never changes. If it varies as much as the stock does, the rule chases noise and
      can add risk. Chapter 6 runs it for decades.

  - title: What a manager should take away
    points:
      - "**The 2011 catch was probably too high.** By how much is far less sure."
      - Quote medians, and ask what the prior decided.
      - "**Do not set a fixed TAC from one season.**"
      - Adjusting in season helps only if CPUE tracks the stock.
      - Keep the logbooks going.
    notes: >-
      Be clear about what we could check: the paper's sums mostly hold, but none of its estimates
      can be made afresh, because its data are not printed. Later verdicts differ: a Wildlife
      Conservation Society release of 2015 reports the next study as finding the fishery in good
      shape, and a study of 2020 found overfishing. To close, have students write two
      sentences of advice to the reserve's manager.
