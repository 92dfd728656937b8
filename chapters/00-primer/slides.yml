# This chapter's deck. docs/slides.md explains the entries.
title: "Primer: the life of a lobster"
subtitle: The bookkeeping behind every stock assessment
credit: Primer
notes: >-
  Open with a question: how would you count animals that you cannot see? Every assessment is
  bookkeeping with four entries: young animals join, they put on weight, some die naturally and some
  are caught. This lecture builds the entries one at a time. It needs only logs and exponentials,
  and has three votes.
sources:
  - "Belize's growth and mortality: Babcock, E. A., R. Coleman and J. Gibson. Toward catch quotas for spiny lobster (*Panulirus argus*) at Glover's Reef Marine Reserve."
  - "The other growth curves: Haughton, M. O. and D. P. F. King. Population biology of the spiny lobster (*Panulirus argus*) in Jamaican waters."
  - "Necker's logbooks: Polovina, J. J. and D. T. Tagami. Population estimates and yield-per-recruit analysis for the spiny lobster, *Panulirus marginatus*, at Necker Island."

given:
  the worked example: 30%, 60% and 1,000
  Belize's values: 76 mm and F = 0.88
  the rule of thumb: 20%
  the profile interval: 1.92 and 95%
  steepnesses that we try: 0.6 and 0.9

values:
  legal_g: "1-growth/cell-11 legal size: * and # g"
  later_g: "1-growth/cell-11 later: * and # g"
  die: "2-mortality/cell-08 # die"
  caught: "2-mortality/cell-08 # caught"
  natural: "2-mortality/cell-08 # of natural"
  peak: "4-cohort/cell-03 are # mm"
  ratio: "4-cohort/cell-06 recruit: #"
  fmax: "5b-msy/cell-10 h = 1.0: Fmsy = #"
  f_high: "5b-msy/cell-10 h = 0.9: Fmsy = #"
  f_low: "5b-msy/cell-10 h = 0.6: Fmsy = #"
  y_one: "5b-msy/cell-10 h = 1.0: * gives #"
  y_high: "5b-msy/cell-10 h = 0.9: * gives #"
  y_low: "5b-msy/cell-10 h = 0.6: * gives #"
  fitted: "5c-measuring-steepness/cell-15 steepness: #"
  l50: "6-likelihood/library 60 females: L50 = #"
  l50_low: "6-likelihood/profile L50: # to"
  l50_high: "6-likelihood/profile to # mm"

slides:
  - title: From egg to trap
    picture: life-cycle.png
    alt: "A lobster's life in five stages: a berried female, a drifting larva, a puerulus that settles, a juvenile and a recruit."
    points:
      - Larvae drift for months, far from their parents.
      - A **recruit** has just joined the stock that we count.
      - A **cohort** is all those of one age.
    notes: >-
      Go round the circle once. Ask where a reef's young come from: often from another reef, far
      up-current. A lobster starts to breed at about the legal size, which is why a few millimetres
      of size limit are worth arguing over.

  - title: We can measure length, but not age
    picture: two-kinds.png
    alt: A spiny lobster, with its carapace and tail lengths marked, beside a flat slipper lobster.
    points:
      - The shell is thrown away at every moult.
      - So **carapace length** has to stand in for age.
    notes: >-
      Ask how a fish is aged, and then why that cannot work here: the hard parts are shed. Many
      boats land only tails, so lengths are often converted, and each conversion adds error.

  - title: Growth is quick at first, then slower and slower
    figure: 1-growth/cell-03
    points:
      - Three published curves for one species.
      - They share a shape, and disagree about the age at legal size.
    notes: >-
      Have the class read off the age at legal size on each curve. Part of the gap is that two of
      them start the clock at settlement and not at hatching. Length is a good clock where the curve
      is steep, and a poor one where it is flat.

  - title: Each year closes the same share of the gap
    equation: L(t) = L_\infty \left(1 - e^{-K\,(t - t_0)}\right)
    alt: L of t equals L infinity times one minus e to the minus K times t minus t nought.
    points:
      - $L(t)$ is the average length at age $t$ years, and $L_∞$ the **asymptotic length**.
      - $K$, per year, is how fast the gap closes. $t_0$ slides the curve sideways.
      - "Weight rises faster: from {legal_g} g at legal size to **{later_g} g a year later**."
    notes: >-
      This is the von Bertalanffy curve. Work it on the board first, with a lobster that closes a
      quarter of the remaining gap each year. Then stress the last line, which is the whole case for
      patience.

  - title: No lobster follows the curve
    figure: 1-growth/cell-09
    points:
      - Each one climbs a staircase, a moult at a time.
      - The curve describes the **average** of a cohort.
    notes: >-
      Point at the spread of the staircases: two lobsters of one length can be of quite different
      ages. Every length-based method in the course has to live with that.

  - title: Percentages do not add, but rates do
    equation: N(t) = N(0)\,e^{-Zt} \qquad Z = F + M
    alt: N of t equals N at time zero times e to the minus Z t, where Z equals F plus M.
    points:
      - $N(t)$ is the number alive after $t$ years.
      - $F$ is **fishing mortality** and $M$ is **natural mortality**, both per year.
      - A lobster that is eaten in March cannot be caught in June.
    notes: >-
      Ask first: if predators alone would kill 30% in a year, and fishing alone 60%, how many die?
      Most will add them. To survive, a lobster must escape both, so it is the survivals that
      multiply, and their logs that add.

  - title: A rate can exceed one
    table: 2-mortality/cell-06
    points:
      - A small rate is close to the share that dies. A large one is not.
    notes: >-
      Cover the middle column and ask for guesses, from the top down. The last column is one over Z,
      the average life that a lobster has left, and is often the easiest way to feel what a rate
      means.

  - title: Baranov's equation gives the catch
    equation: C = \dfrac{F}{F + M}\;N\,\left(1 - e^{-(F + M)}\right)
    alt: C equals F over F plus M, times N, times one minus e to the minus F plus M.
    points:
      - First find how many of the $N$ die. Then share the deaths between the two causes.
      - Of 1,000 lobsters in Belize, fished at $F$ = 0.88, {die} die in a year.
      - "About **{caught} are caught**, and {natural} die naturally."
    notes: >-
      Read the equation from right to left: the share that dies, the number that die, and fishing's
      part of them. F over Z is called the exploitation ratio. The parts are rounded, so they may not
      add up exactly.

  - title: Fishing mortality doubles. What happens to the number that die of natural causes?
    vote: 2-mortality/cell-12
    options:
      - It rises
      - It stays the same
      - It falls
    answer: C
    notes: >-
      Most will say that it stays the same, because M has not changed. Take the vote, give pairs a
      minute to argue, and vote again. Ask too whether the catch doubles.

  - title: The two causes compete for the same lobsters
    figure: 2-mortality/cell-12
    alt: "The fate of a thousand lobsters over three years, as stacked bands: alive, caught, and died naturally."
    points:
      - "Fish harder, and the grey band thins: the traps get there first."
      - The survivors show only $Z$, **not how much is fishing**.
    notes: >-
      This is the explorer's starting picture. Open it in the book and double F: the catch rises by
      much less than double. Then name the great difficulty. M is nearly always borrowed, and
      whatever is wrong with it goes straight into F.

  - title: The catch is not a fair sample
    figure: 3-selectivity/cell-04
    points:
      - "**Selectivity** is the risk of capture at each length."
      - Missing large lobsters may be dead, or just out of reach.
    notes: >-
      A knife-edge is a perfectly obeyed size limit, a logistic is an escape gap, and a dome is
      lobsters moving to deep water. Ask for two explanations of a catch with no large lobsters. The
      catch alone cannot choose between them.

  - title: CPUE follows the stock, and catch does not
    figure: 3-selectivity/cell-08
    points:
      - "Catch per unit effort (CPUE) is $qN$: **catchability** times the stock."
      - It is an **abundance index** only while $q$ stays the same.
    notes: >-
      These are real logbooks from Necker Island. The left panel mostly shows how many traps were
      set. Ask what could hold the right panel up while the stock fell: better boats, better bait,
      or a skipper who has learned where the last lobsters are.

  - title: A cohort is a race between growth and death
    figure: 4-cohort/cell-04
    points:
      - At first growth wins, and later death does.
      - The cohort is heaviest at **{peak} mm**. The legal size is 76 mm.
    notes: >-
      The third panel is the first times the second. Ask when they would harvest if they owned the
      reef and could catch everything in a day. No fleet can, so next we apply a steady F above a
      size limit.

  - title: The catch gives no warning as the spawners go
    figure: 4-cohort/cell-11
    points:
      - "**Yield per recruit** is nearly flat on top."
      - The **spawning potential ratio** (SPR) keeps falling. At $F$ = 0.88 it is {ratio}.
    notes: >-
      Name the three reference points. Fmax gives the most yield, $F_{0.1}$ is where the slope is
      down to a tenth, and $F_{20}$ leaves 20% of the unfished spawning stock biomass (SSB) per
      recruit. Beyond the first is growth
      overfishing, and well beyond the last is recruitment overfishing.

  - title: We raise the size limit a little, to protect spawners. What does that do to the yield in the long run?
    vote: 4-cohort/cell-13
    options:
      - It falls a lot
      - It falls a little
      - It rises
    answer: C
    notes: >-
      The fishery is at F = 0.88, with a limit of 76 mm. The usual instinct is that protection must
      cost something. Ask someone who votes for a rise to explain it from the cohort's biomass.

  - title: Lobsters that are spared come back heavier
    figure: 4-cohort/cell-13
    alt: Left, a cohort's biomass by age, fished and unfished. Right, yield per recruit against fishing mortality.
    points:
      - This fishery cuts the cohort off well before its peak.
      - Waiting raises yield **and** spawners, after a lean year or so.
    notes: >-
      Open the explorer and raise the limit in steps. Go too far and the yield falls again, since
      most lobsters die before anyone may catch them. Remind the class that somebody has to live
      through the first year, when the catch drops.

  - title: Half the eggs, but not half the recruits
    figure: 5-recruits/cell-6
    points:
      - Settlers compete for food and shelter.
      - "**Steepness**, $h$, is the share of recruits left at 20% of the spawners."
    notes: >-
      So far recruits have arrived like the tide, whatever we did to their parents. The slack in
      this curve is why fishing is possible at all, and it runs out on the left. The Ricker curve
      suits an animal whose adults harm their own young.

  - title: Steepness may be 0.6 or 0.9. Which mistake costs more?
    vote: 5b-msy/cell-12
    options:
      - Fishing for 0.9 when it is 0.6
      - Fishing for 0.6 when it is 0.9
      - They cost about the same
    answer: A
    notes: >-
      Ask them to think of both the catch that is lost and how easily each mistake is undone. The
      book's explorer lets you try both.

  - title: The flat top assumed constant recruitment
    grid:
      - Steepness | $F$ that gives MSY | Catch at $F$ = 0.88, as a share of MSY
      - Constant recruitment | {fmax} | {y_one}
      - 0.9 | {f_high} | {y_high}
      - 0.6 | {f_low} | **{y_low}**
    points:
      - The **maximum sustainable yield** (MSY) is the largest catch that can last.
      - Too timid loses a little catch. Too bold can lose the stock.
    notes: >-
      The table does not show the vote's two mistakes, so try them in the explorer: the bold one
      loses more of the catch, and most of the spawners. The long-run catch is yield per recruit
      times the recruits that are left. The same fishing that costs almost nothing in the first row
      destroys the stock in the last. So a rule such as a 20% SPR is a bet on steepness. A target
      F, applied to this year's stock, gives the total allowable catch (TAC).

  - title: And steepness is very hard to measure
    figure: 5c-measuring-steepness/cell-16
    points:
      - The truth is 0.6, and the fit says {fitted}.
      - No point lies near the origin, where a collapse is decided.
    notes: >-
      Ask the class to imagine the points without the lines. These spawners were counted without
      error, and all the larvae were home-grown. With larvae drifting in from other reefs the curve
      looks flatter than it is for the region.

  - title: Maximum likelihood fits a curve, and says how sure we are
    figure: 6-likelihood/profile-figure
    points:
      - The **likelihood** is the chance of the data, if the curve were true.
      - $L_{50}$ is {l50} mm, with a 95% profile interval of **{l50_low} to {l50_high}**.
    notes: >-
      The sample is made up. Start on the board with five females, of whom two are mature: give each
      row of the class a guess at the share, and have them multiply the five chances. For the
      profile, hold $L_{50}$, refit the slope, and keep what costs under 1.92. Ask what four times the
      data would do to the valley.

  - title: What to carry into the five studies
    points:
      - Length stands in for age, through a **growth curve**.
      - "Rates add: $Z = F + M$. The data give $Z$, and $M$ is usually borrowed."
      - CPUE tracks the stock only while **catchability** holds.
      - Fishing harder can yield less, and always costs spawners.
      - Prefer advice that survives a low **steepness**.
    notes: >-
      Ask each student to write down the assumption that worries them most, and keep the slips:
      every one of them comes back in a real study. Then set the primer's exercises.
