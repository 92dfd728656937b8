# This chapter's deck. docs/slides.md explains the entries.
title: "4. Pedro Bank: lengths alone"
subtitle: From a pile of measurements to growth, mortality and advice
credit: Haughton and King
paper: pedro_bank
notes: >-
  Can a pile of measurements tell you whether a stock is overfished? The lecture follows a chain of
  methods that is still the usual route for a fishery with few data, and shakes every link. It needs
  the primer. The lengths are real, and growth is taught on simulated samples. There are three
  votes.
sources:
  - Haughton, M. O. and D. P. F. King. Population biology of the spiny lobster (*Panulirus argus*) in Jamaican waters. From 1989 or later; our copy shows no date or venue.

given:
  the school: 100 children, 30 levels, 3,000 and 500
  the share of the reruns that we quote: 90%

values:
  k_low: "2-elefan/cell-14 K: * from # to"
  k_high: "2-elefan/cell-14 K: * to #"
  l50: "3-mortality/cell-07 Length at 50% selection | .l50 | #"
  standing: "4-cohorts/cell-13 stock: # lobsters"
  tonnes: "4-cohorts/cell-13 stock: * # t"
  landed: "4-cohorts/cell-13 catch: * # t"
  kept: "5-advice/cell-06 F0.1: # of the yield"
  times: "5-advice/cell-06 # times the biomass"
  above: "5b-monte-carlo/c3ded891 in # of the draws"
  low: "5b-monte-carlo/c3ded891 between # and"
  high: "5b-monte-carlo/c3ded891 between * and #"

slides:
  - title: A boom, and no CPUE to judge it by
    picture: map.png
    alt: A map of Jamaica, with Pedro Bank to its southwest.
    points:
      - After 1982 an industrial fleet arrived.
      - Was that too much? All that the study could do was **measure the catch**.
    notes: >-
      Lobsters had been a by-catch in fish traps, until hotels and exporters began to pay well. For
      over a year, bags were picked at random on the quay and in a processing plant. Ask what they
      would expect a heavily fished catch to look like.

  - title: Every link hangs from the one before
    grid:
      - To get | We use | And must trust that
      - Growth | Modes that move from month to month | The bumps are cohorts
      - Total mortality | The fall in numbers with length | Missing lobsters are dead
      - Fishing mortality | Total less natural mortality | A borrowed $M$ is right
      - Advice | Yield per recruit | Recruits keep coming
    points:
      - The authors concluded that fishing should be **cut by two thirds**.
    notes: >-
      This is the map of the lecture, so leave it on the board. Ask the class to bet now on the
      weakest link, and come back to their bets near the end.

  - title: The lobsters had become smaller
    figure: 1-lengths/cell-10
    points:
      - The left side climbs with **selection**.
      - The right side falls with **death**. The harder the fishing, the steeper.
    notes: >-
      Munro measured the same bank when it was hardly fished. The paper prints no raw data, but
      every male entry in its catch table is a multiple of one number, and every female entry of
      another. Dividing by them gave us back most of the real sample.

  - title: Follow the bumps, and you have a growth curve
    figure: 2-elefan/cell-10
    alt: Simulated monthly length samples, with peaks in blue and troughs in grey, and growth curves threaded through them.
    points:
      - "**ELEFAN** scores a curve by the peaks that it passes through."
      - Blue bars are peaks. Can you see them move?
    notes: >-
      The monthly samples are not printed, so we simulate a survey of the same size. If you can,
      open the explorer and let the class steer the curve by eye. They will find that quite
      different curves thread the same peaks.

  - title: The good curves lie along a ridge
    figure: 2-elefan/cell-15
    points:
      - A larger $L_∞$ makes up for a smaller $K$.
      - Most resampled answers give a $K$ of **{k_low} to {k_high}**.
    notes: >-
      The samples show roughly how fast a middling lobster grows, and almost nothing about the two
      parameters separately. Part 4.2b moves the truth along the ridge, and the answers do not
      follow. A high score does not tell you where on it you are.

  - title: A growth curve turns lengths into a death rate
    equation: \ln\dfrac{C_i}{\Delta t_i} = \mathrm{constant} - Z\,t_i
    alt: The log of the count in a class over the time taken to cross it equals a constant minus Z times its age.
    points:
      - $C_i$ is the count in length class $i$, and $t_i$ the age at its middle.
      - $Δt_i$ is the time taken to cross the class.
      - Big lobsters grow slowly, so they **pile up** like cars on a slow stretch of road.
    notes: >-
      This is the length-converted catch curve. Ask why we divide before you show the last line. If
      recruitment is steady, the lobsters that are missing from each larger class died on the way,
      and the growth curve says how long the way was.

  - title: The slope is the death rate
    figure: 3-mortality/cell-08
    points:
      - $Z$ = **{ours.z_both}** a year, so few large lobsters survive one.
      - The young fall below the line because the fishery misses them.
    notes: >-
      These are the real lengths. Only the filled points are fitted. We chose that range because it
      gives the paper's value, so the agreement is no test, but other fair ranges come close. Half
      are selected at {l50} mm: the peak of a histogram is not where selection is complete.

  - title: Suppose that lobsters grow more slowly than the paper thinks. Is the true $Z$ higher or lower?
    vote: 3-mortality/cell-10
    options:
      - Higher
      - Lower
      - "The same: the lengths have not changed"
    answer: B
    notes: >-
      The third option is tempting. Ask where the unit, per year, came from, when all that anyone
      measured was millimetres.

  - title: Lengths have no clock in them
    table: 3b-natural-mortality/182a6696
    points:
      - Slower growth spreads the same fall over more years. $F/Z$ is the exploitation ratio.
      - To be sure that it is over a half, we need **growth to be roughly right**.
    notes: >-
      The exploitation ratio is fishing's share of the deaths. The second row is the paper's growth. Read down the Z column, and then look for shares under a
      half. In the last row, which is an extreme, even the paper's M, in the middle, gives one. The
      catch curve is just as straight whatever K is, so nothing would warn you.

  - title: Natural mortality has to be borrowed
    table: 3b-natural-mortality/cell-14
    points:
      - These formulas all come from **fish**. On any of them, fishing causes most deaths.
    notes: >-
      The paper uses Pauly's formula, which wants total length in centimetres and will accept any
      number that you give it. The authors converted properly. The other rows use the newer formulas
      of Then and colleagues. Nobody knows how long these lobsters can live, hence the two guesses.

  - title: "VPA: work back from the catch to the stock"
    equation: N_i = \left(N_{i+1}\,e^{M \Delta t_i/2} + C_i\right) e^{M \Delta t_i/2}
    alt: The number entering a class equals the number entering the next, with half the natural deaths undone, plus the catch, with the other half undone.
    points:
      - $N_i$ is the number that grow into class $i$ in a year, and $C_i$ its yearly catch.
      - Undo half of the natural deaths, put back the catch, and undo the other half.
      - To start, we must **guess** fishing's share of deaths in the largest class.
    notes: >-
      This is Jones's length cohort analysis, a form of virtual population analysis. Every lobster that entered a class was caught there,
      died there or grew on. It assumes equilibrium, so that one year's catch at all sizes can
      stand for one cohort's catch over its life.

  - title: We had to guess two things. Which matters more to the size of the stock?
    vote: 4-cohorts/cell-16
    options:
      - Natural mortality
      - Fishing's share of deaths in the largest class
      - They matter about equally
    answer: A
    notes: >-
      The starting guess feels the more dangerous, since everything is built on it. Ask how many
      lobsters that guess is about, and how many real catches are added to it.

  - title: The starting guess is soon forgotten
    figure: 4-cohorts/cell-11
    points:
      - That guess moves only the largest classes, which hold few animals.
      - "**$M$ acts in every class**, so it is never forgotten."
    notes: >-
      Swing both sliders in the explorer if you can. Here our lines pass through the paper's points.
      Females seem to be fished harder, but they would be just as scarce if they grew more slowly
      than the paper thinks.

  - title: A column total is not a population
    figure: 4-cohorts/cell-14
    points:
      - "Grey is a **flow**. The paper added it up: {paper.stock}."
      - "Blue is the standing stock: **{standing}**."
    notes: >-
      A school admits 100 children a year, and moves them up a reading level every two months. In a
      year 100 enter each of its 30 levels. That adds up to 3,000, but it has only 500 pupils. The
      paper's sum reproduces, and its advice rests on rates, so it is not harmed.

  - title: The peak of a flat curve means very little
    figure: 5-advice/cell-04
    points:
      - The fishery sits almost at $F_{max}$.
      - $F_{0.1}$ keeps **{kept}** of the yield, with {times} times the biomass.
    notes: >-
      Ask whether a fishery at the top of its yield curve is well managed. Then show the right
      panel. A small change in the weight exponent moves Fmax a long way and $F_{0.1}$ hardly at
      all, so the authors were right to choose the second.

  - title: The paper also suggests catching lobsters at a larger size. What would that do?
    vote: 5-advice/cell-08
    options:
      - Much more yield, and more spawners
      - About the same yield, and more spawners
      - Much less yield, and more spawners
    answer: B
    notes: >-
      Take the paper's natural mortality, and a modest rise in size. Those who remember the primer
      will vote for more yield, so ask what is different about this lobster.

  - title: What they put on, natural deaths take away
    figure: 5-advice/cell-08
    alt: Yield per recruit and spawning potential ratio against fishing mortality, with today's fishing far to the right of the target.
    points:
      - This is today's size. A larger one raises the **spawning potential ratio** (SPR), but hardly the yield.
      - With a lower $M$, waiting would pay in yield too.
    notes: >-
      This is the explorer's starting picture, with today's SPR under the dotted floor.
      Raise the length at first capture and watch both panels. Then raise M: today's F falls and the
      target rises, both at once.

  - title: The direction survives, and the size does not
    figure: 5b-monte-carlo/cell-11
    points:
      - Fishing is above the target in **{above}** of the reruns.
      - 90% put it at {low} to {high} times the target.
    notes: >-
      Each point reruns the whole chain on the real lengths, with other plausible growth and
      mortality. The share is not a true probability, since we chose the ranges. Settle the bets on
      the weakest link. No rerun allows for lobsters that walk off into deep water.

  - title: Fishers have to live through the cut
    figure: 5c-steady-state/3b1bfaea
    points:
      - The spared lobsters take years to build up.
      - "**Mean length** answers soon, and gives a manager something to watch."
    notes: >-
      Yield per recruit compares one equilibrium with another, and skips the years in between. Ask
      how they would put the first blue bar to a meeting of fishers, and what they would offer.

  - title: The paper, rerun
    table: 0-reproduction/points
    points:
      - On the paper's inputs, its **reference points come back**.
    notes: >-
      The yields are a little low, probably because the paper does not print its asymptotic weight.
      Set the reproduction as the lab, and ask each student to find inputs on which no cut is needed.

  - title: What a manager should take away
    points:
      - "**Fishing was probably well beyond $F_{0.1}$**, if large lobsters stay within reach."
      - Do not hold anyone to “two thirds”. Cut in steps, and keep measuring.
      - The standing stock was about {tonnes} tonnes, and the fleet landed {landed} a year.
      - Tag some lobsters, and set some traps in deep water.
    notes: >-
      The paper's main claim holds in direction. Its stock was a column total, but its advice did
      not rest on that. Part 8.1b asks how many tag returns would have been worth all these lengths:
      have the class guess now.
