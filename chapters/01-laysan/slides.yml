# This chapter's deck. docs/slides.md explains the entries.
title: "1. Laysan: counting by catching"
subtitle: Leslie's depletion method, and how far to trust it
credit: Clarke and Yoshimoto (1990)
paper: laysan
notes: >-
  One boat's logbook, one straight line, and an estimate of a whole stock. The lecture rebuilds the
  published number, and then finds that it hangs on a single day. Students need regression and
  standard errors. There are three votes. For a lab, assign the chapter's reproduction, which reruns the whole paper.
sources:
  - Clarke, R. P. and S. S. Yoshimoto (1990). Application of the Leslie model to commercial catch and effort of the slipper lobster, *Scyllarides squammosus*, fishery in the Northwestern Hawaiian Islands. *Marine Fisheries Review* 52(2):1–7.

given:
  the worked example: 3, 2, 60,000 and 180,000
  the confidence level: 95%
  the order of the autoregressive model: "1"

values:
  plain: "1-leslie/cell-08 Starting stock #"
  delury: "1-leslie/cell-13 DeLury: #"
  rho: "2-residuals/cell-06 about #"
  kept: "2-residuals/cell-13 starting stock #"
  p_dropped: "2-residuals/e40e2588 leslie, one-step: P = # with"
  p_kept: "2-residuals/e40e2588 leslie, one-step: * dropped, # with"
  floor: "3-intervals/fec85ebe 1 | Cochrane–Orcutt | * | * | # |"
  early: "0-reproduction/shares-means share: # up to"
  late: "0-reproduction/shares-means # afterwards"

slides:
  - title: "June 1986: one boat, and an unfished stock"
    picture: map.png
    alt: A map of the Hawaiian chain, with Laysan marked far to the northwest of Honolulu.
    points:
      - In {paper.days} days the crew landed **{ours.total_legal}** slipper lobsters.
      - Was that a small share of the stock, or most of it?
    notes: >-
      Nobody had fished for slipper lobsters at Laysan. Without meaning to, the crew ran an
      experiment that a research vessel could seldom afford: remove a known number quickly, and
      watch the catch. The skipper let two scientists use the logbook.

  - title: The traps came up emptier, but not tidily
    figure: 1-leslie/cell-06
    points:
      - "**CPUE**, or catch per unit effort, is lobsters per trap-haul."
      - Keep an eye on days 1 and 2.
      - How many were there? Write down a guess.
    notes: >-
      Collect a few guesses on the board, to come back to. Ask what is odd about the first two days:
      they are among the worst of the trip, just when the stock should have been at its fullest.

  - title: The whole method, in round numbers
    points:
      - The traps start out catching 3 lobsters a haul.
      - After 60,000 have been landed, they catch 2.
      - So 60,000 lobsters were a third of the stock.
      - "**How many were there to begin with?**"
    notes: >-
      Let them answer: 180,000. Then ask what they assumed to get it. Someone will say that
      CPUE is proportional to the stock, and someone that nothing else changed. The rest is a
      way to use every day in place of two.

  - title: Leslie's model is a straight line
    equation: U_t = q\,(N_0 - x_t)
    alt: U on day t equals q times N nought minus x on day t.
    points:
      - $U_t$ is the CPUE on day $t$, and $x_t$ is the cumulative catch.
      - "$q$ is **catchability**: the share of the stock that one trap-haul takes."
      - The slope is $−q$, and the line reaches zero at the **starting stock**, $N_0$.
    notes: >-
      Multiply it out on the board, and have the class sketch the line before you show it. The paper
      measures the cumulative catch at the middle of each day, since the stock shrinks while the
      traps fish.

  - title: The line points at {plain} lobsters
    figure: 1-leslie/cell-09
    points:
      - Most of the line is **extrapolation**.
      - But the paper says {paper.n0}. Why?
    notes: >-
      Compare with the guesses. Tilt a ruler on the points, to show how far its end moves. DeLury's
      method gives {delury}, but it shares the data and the assumptions, so take little comfort from
      that.

  - title: Good days come in runs
    figure: 2-residuals/cell-04
    points:
      - This is **autocorrelation**, with $ρ$ about {rho}.
      - Days that echo one another hold less information.
    notes: >-
      Ask why a good day would follow a good day: a string of traps that did well goes back near the same
      spot. Ordinary regression treats each day as fresh evidence, so its standard errors are too
      small. The authors noticed, and corrected for it.

  - title: Take out the error that carried over
    equation: U_t - \rho\,U_{t-1} = (1-\rho)\,qN_0 - q\,(x_t - \rho\,x_{t-1})
    alt: U t minus rho times the day before's U equals one minus rho times q N nought, minus q times x t minus rho times the day before's x.
    points:
      - "**Cochrane–Orcutt**, for AR(1) errors: from each day, subtract $ρ$ times the day before."
      - It gives {ours.n0} lobsters, which rounds to the paper's figure.
      - But day 1 has no day before it, so it is **dropped**.
    notes: >-
      The errors are taken to be first-order autoregressive: each is rho times the last, plus an
      innovation. This is still a line with slope minus q. The correction is meant to mend the standard errors,
      so it should surprise the class that the estimate moved so far. Ask what else changed.
      Prais–Winsten keeps day 1, with a smaller weight.

  - title: The published estimate hangs on one day
    figure: 2-residuals/cell-14
    points:
      - "Day 1 dropped: {ours.n0}, with P = {p_dropped}."
      - "Day 1 kept: **{kept}**, with P = {p_kept}."
      - The fall could be chance.
    notes: >-
      The first days sit at the far left, where they have most leverage. Which fit is right? If the
      boat was still searching, they should go. If they were ordinary days that were poor, they
      belong. Only the skipper could settle it. Both P values are one-tailed.

  - title: An honest interval is lopsided
    figure: 3-intervals/cell-05
    points:
      - The stock is a ratio, and we divide by an uncertain slope.
      - "**Fieller's interval** is where the band touches zero."
    notes: >-
      Equal steps in the slope make very unequal steps in the stock. Trace the lower edge of the
      band, which dives soon after the data end, and then the upper edge, which only just comes
      down.

  - title: The usual interval hides that
    figure: 3-intervals/cell-08
    points:
      - The delta method allows fewer lobsters than were landed.
      - Fieller and the bootstrap agree. The printed interval is too narrow.
    notes: >-
      Point out the log scale. The printed interval is of the right kind, but mixes the plain fit
      with the corrected one, which is easily done when numbers are carried by hand between
      programs. The page “Checking the paper” works out exactly how.

  - title: If a flat line cannot be ruled out, what is the largest stock that fits the logbook?
    vote: 3-intervals/f63185fb
    options:
      - About twice the estimate
      - About ten times the estimate
      - There is no largest stock
    answer: C
    notes: >-
      This is the fit that keeps day 1. If they are stuck, ask what CPUE would look like
      if the sea held a billion lobsters.

  - title: The lower limit holds, and the upper does not
    table: 3-intervals/fec85ebe
    rows:
      - 1 |
      - 3 |
    points:
      - Read down the 95% limits. This logbook is good at saying **“at least this many”**.
    notes: >-
      The second row is the paper's fit. From day 3 the methods agree and the fall is clear, but we
      thought of dropping those days only after seeing that they were poor, and a P value does not
      allow for that.

  - title: The boat gets all the credit for the fall
    points:
      - "**The stock is closed.** No lobsters walk in or out."
      - "**Only fishing changes it.** No natural deaths, and no recruitment."
      - "**Catchability is constant.** A trap takes the same share each day."
    notes: >-
      Give pairs two minutes to think of a way in which each assumption could fail at Laysan. The
      authors argue each one: the bank rises out of deep water, and the trip was short. But the
      skipper did change how he laid his traps as catches fell.

  - title: Legal lobsters were landed, and the rest put back. Which way should the legal share of the catch move?
    vote: 0-reproduction/figure-4
    options:
      - Down
      - Up
      - It should stay level
    answer: A
    notes: >-
      This is a test of the model that needs no fitting. The legal lobsters are being thinned out
      and the others are not. Get the class to commit before they see the logbook.

  - title: It should have fallen, and it rose
    figure: 0-reproduction/figure-4
    points:
      - From {early} of the catch to **{late}**.
      - Poor counting? Trap-shy lobsters? New ground? The logbook cannot say.
    notes: >-
      The skipper told the authors that the returned lobsters were only estimated, and least well in
      the busy first days. That may be the whole story. Ask what the class would have had the crew
      record.

  - title: Some lobsters die naturally during the trip. Is Leslie's estimate then too high or too low?
    vote: 4-assumptions/cell-09
    options:
      - Too high
      - Too low
      - It is not affected
    answer: B
    notes: >-
      Have them reason from the slope. CPUE falls faster than the catch can explain, so
      each landed lobster seems a larger share of the stock.

  - title: A broken assumption leaves the line straight
    table: 4-assumptions/7fd67101
    points:
      - The methods err together, and the fit stays almost perfect.
      - "**Effort creep** props up CPUE, so the stock looks too large."
    notes: >-
      This bank is simulated with the real daily effort and nothing random, so every error is bias.
      CPUE that falls more slowly than the stock is called hyperstability. Ask
      which rows are the unsafe ones for a manager. Then point at the last column: no goodness of
      fit would have warned us.

  - title: From one bank to an island chain
    figure: 5-island-chain/cell-17
    points:
      - The paper's range comes from scaling one line up in two ways.
      - "**A range is not an interval.**"
    notes: >-
      Managers wanted the whole chain. The authors scaled Laysan up by area, and by each bank's
      CPUE. Both ends take the Leslie line as exact. Carry its uncertainty through, and each
      is far wider than the gap between them.

  - title: Do the paper's claims hold?
    claims: [n0, assumptions_hold, chain_low, vulnerable]
    points:
      - Reproducing a result shows how it was reached, **not how firmly it stands**.
    notes: >-
      Be fair to the authors. They applied a textbook correction properly, and we can check all this
      only because they printed every day of the logbook. The scorecard in the book has every other
      printed number.

  - title: What a manager should take away
    points:
      - There were **at least {floor} or so** lobsters, if catchability held steady.
      - The published figure holds if the first two days were spent searching.
      - "**Plan on the lower limit.** It is the steadier end, and the one that matters."
      - Next time, scout first, fish to a fixed plan and stay longer.
    notes: >-
      That figure is the lower 95% limit of the paper's fit. Go back to the guesses on the board, and
      ask how many of them the logbook can rule out. To close, have each student write the one
      question that they would ask the skipper.
