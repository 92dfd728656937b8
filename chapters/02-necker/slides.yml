# This chapter's deck. docs/slides.md explains the entries.
title: "2. Necker: how many, and how big?"
subtitle: A stock that refills, and the price of a smaller size limit
credit: Polovina and Tagami
paper: necker
notes: >-
  The paper asks two questions, and the lecture has two halves: how many lobsters can be taken each
  year, and from what size. It builds on the primer and on Leslie's method, and the chapter's rerun of the paper makes a lab to follow it. There are two votes, and
  a natural break before the size limit.
sources:
  - Polovina, J. J. and D. T. Tagami. Population estimates and yield-per-recruit analysis for the spiny lobster, *Panulirus marginatus*, at Necker Island. Probably 1980; our copy shows no date or venue.

given:
  the confidence level: 95%
  no growth: 1
  a steepness that we try: 0.7
  the rule of thumb: 20%

values:
  slope77: "1-catch-rates/cell-08 1977: # a month"
  slope78: "1-catch-rates/cell-08 1978: # a month"
  low77: "1-catch-rates/cell-08 1977: *(# to"
  high77: "1-catch-rates/cell-08 1977: * to #)"
  low78: "1-catch-rates/cell-08 1978: *(# to"
  high78: "1-catch-rates/cell-08 1978: * to #)"
  allen: "2-allen/cell-15 model explains #"
  constant: "2-allen/cell-15 CPUE explains #"
  n_a: "2c-profile/b59d6d5d A = 0.98: stock #"
  ss_a: "2c-profile/b59d6d5d A = 0.98: * squares #"
  n_b: "2c-profile/b59d6d5d A = 1.00: stock #"
  ss_b: "2c-profile/b59d6d5d A = 1.00: * squares #"
  n_c: "2c-profile/b59d6d5d A = 1.02: stock #"
  ss_c: "2c-profile/b59d6d5d A = 1.02: * squares #"
  n_d: "2c-profile/b59d6d5d A = 1.04: stock #"
  ss_d: "2c-profile/b59d6d5d A = 1.04: * squares #"
  hopeful: "2c-profile/f0c9a5ba # lobsters a year"
  small: "0-reproduction/yields # cm is best"
  wins: "0-reproduction/yields in # of"
  cases: "0-reproduction/yields of # cases"
  y_old: "5-steepness/cell-5 8.25 cm: # g a"
  y_new: "5-steepness/cell-5 6.75 cm: # g a"
  s_old: "5-steepness/cell-5 8.25 cm: * SPR #"
  s_new: "5-steepness/cell-5 6.75 cm: * SPR #"
  r_old: "5-steepness/cell-5 8.25 cm: * # of the"
  r_new: "5-steepness/cell-5 6.75 cm: * # of the"
  c_old: "5-steepness/cell-5 8.25 cm: * so # g"
  c_new: "5-steepness/cell-5 6.75 cm: * so # g"
  even: "5-steepness/cell-7 steepness of #"

slides:
  - title: A new fishery starts with a windfall
    picture: map.png
    alt: A map of the Hawaiian chain, with Necker marked northwest of Honolulu.
    points:
      - One corner of the bank gave **{ours.catch_I_1977}** lobsters in 1977, and {ours.catch_I_1978} in 1978.
      - What could it give for ever?
    notes: >-
      Boats from Honolulu began regular fishing at Necker in November 1976. A new fishery harvests
      many years' growth at once. The hard part is to tell when the windfall has ended, and the
      authors had only two and a half years of catches.

  - title: CPUE drifts down, and the boats move on
    figure: 0-reproduction/figures-2-3
    points:
      - CPUE is catch per unit effort.
      - Region I is where the boats began.
      - Large points are busy months.
      - Notice January 1977.
    notes: >-
      Give the class a minute to describe this before any model. Look for the drift in the lower
      panel, the high Januaries, and the large points that appear above at the end of 1978. From
      here on the paper studies only Region I.

  - title: “Not significant” does not mean “not falling”
    grid:
      - Year | Monthly change in CPUE | 95% interval
      - 1977 | {slope77} | {low77} to {high77}
      - 1978 | {slope78} | **{low78} to {high78}**
    points:
      - The paper's top figure, {paper.range_high} a year, supposes that 1978 was steady.
    notes: >-
      The units are lobsters per trap-night. The interval for 1978 includes zero, and also a fall as
      steep as the year before's. Ask which mistake a manager should fear more, and who ought to
      bear the burden of proof.

  - title: A survey sees the legal lobsters thin out
    figure: 1-catch-rates/cell-13
    points:
      - A research vessel counted all sizes.
      - The legal share fell in Region I, and stayed high in Region II.
    notes: >-
      Ask what else could lower the share: a flood of young lobsters. But that would not lower the
      boats' CPUE, so the two sources together point to a smaller legal stock. The last point
      rests on very few traps.

  - title: Allen's model lets the stock refill
    equation: N_{t+1} = A\,(N_t - C_t)
    alt: Next month's stock equals A times this month's stock minus its catch.
    points:
      - $N_t$ is the legal stock at the start of month $t$, and $C_t$ that month's catch.
      - $A$ rolls recruits and natural deaths into one **monthly growth factor**.
      - With $A$ = 1 this is Leslie's model, and no catch is sustainable.
    notes: >-
      At Laysan we could ignore births and deaths, but this fishery ran for years. The paper's A
      is {paper.a}, and all of its surplus comes from that small excess.

  - title: The catch equation ties the stock to the data
    equation: \hat{C}_t = q\,E_t\left(N_t - \frac{1}{2} C_t\right)
    alt: The expected catch equals catchability times effort times the stock less half of the month's catch.
    points:
      - $E_t$ is the effort in trap-nights, and $q$ the **catchability** of one trap-night.
      - The bracket is the stock at mid-month.
      - Choose the starting stock, $q$ and $A$ that minimise the **sum of squared residuals**.
    notes: >-
      Nobody sees the stock, so this is how a guess at it is judged: it predicts each month's catch.
      With normal errors of one variance, least squares is maximum likelihood. Ask what happens to
      the prediction if the stock is doubled and the catchability halved.

  - title: Our rerun comes close to the paper
    figure: 0-reproduction/figures-4-5
    points:
      - For May 1977 the paper has {paper.may_1977} lobsters, and we have {ours.may_1977}.
      - The stock halves.
    notes: >-
      These are the paper's two figures, drawn from our fit. Like the paper, it steps over three
      months in which nobody fished. Ask whether that could matter.

  - title: Three idle months change the answer
    table: 2-allen/cell-11
    columns: [Fit, "Stock, Nov 1976", A, Sum of squares (millions)]
    points:
      - Count the months when nobody fished, and the stock is **far larger, and shrinking**.
    notes: >-
      The paper seems to step from January 1977 straight to May, as if lobsters stopped growing and
      dying when the boats stayed home. None of our fits gives its values exactly. Ask the class to
      choose a row from the last column.

  - title: Two very different stocks predict the same catches
    figure: 2-allen/cell-13
    points:
      - The model explains {allen} of the variation in catch.
      - A constant CPUE, with **no stock at all**, explains {constant}.
    notes: >-
      The top panel looks like a triumph. But most of the ups and downs in catch are ups and downs
      in effort, which the model is given. To judge a model of the stock, plot CPUE.

  - title: We suppose that the stock refills faster, and fit again. What happens to the starting stock?
    vote: 2c-profile/b59d6d5d
    options:
      - It gets larger
      - It stays the same
      - It gets smaller
    answer: C
    notes: >-
      Most expect a livelier stock to be a larger one. Remind them that the catch and the fall in
      CPUE are both fixed, and have to be explained somehow.

  - title: Small and lively, or large and dying
    grid:
      - Left alone, the stock would | Starting stock | Sum of squares (millions)
      - Shrink | **{n_a}** | {ss_a}
      - Stay the same | {n_b} | {ss_b}
      - Grow | {n_c} | {ss_c}
      - Grow faster | **{n_d}** | {ss_d}
    points:
      - If it refills quickly, fishing must have taken a large share. So it was small.
    notes: >-
      Each row holds A still and fits again, with the idle months of 1977 left out. Read down the
      stocks, and then down the last column: the fit hardly changes, and the data allow all four.

  - title: The data do not fix even the sign of the surplus
    figure: 2c-profile/cell-24
    points:
      - A **profile likelihood** holds $A$ still, and refits the rest.
      - Both valleys straddle $A$ = 1.
    notes: >-
      Profiles come back in the next chapter, so take time over this one. The thick part is the
      interval. Ask what experiment would narrow it: a year's rest could tell the two ends apart,
      though hardly the paper's slow growth from none.

  - title: Trust what holds across the whole interval
    table: 2c-profile/cell-26
    columns: [Idle months of 1977, A, "Stock left, April 1979", Surplus in 1979]
    points:
      - In every row **the stock fell**, and the surplus is far below the catch of 1977.
    notes: >-
      Each block is the best fit between the two ends of its interval. The first row is a vast stock
      dying away, and the last a small one that refills quickly. Ask what they have in common before
      you show the last line.

  - title: "The second question: what size is best?"
    equation: \dfrac{Y}{R} = e^{-M(t_c - t_r)}\; F \int_0^\infty e^{-Zu}\, W(u)\, du
    alt: Yield per recruit equals survival to the size limit, times F, times the integral of survival times weight over the years after it.
    points:
      - "**Survive** from the age of recruitment, $t_r$, to the age at the size limit, $t_c$."
      - "Then **add up the catch**: $u$ years later, $e^{−Zu}$ are alive and each weighs $W(u)$."
      - Yield per recruit needs no estimate of the stock.
    notes: >-
      Leave a small lobster in the sea and it may come back heavier, or be eaten. Read the formula
      in words, and leave the integral to the book. The equation as the paper prints it has slips of
      typing, but its tables follow from this one.

  - title: For yield, a smaller limit usually wins
    figure: 4-size-limit/cell-04
    points:
      - A limit of {small} cm is best in **{wins} of {cases}** cases, as the paper found.
      - For this lobster, smaller would be better still.
    notes: >-
      Start at the 1978 point and ask which way is uphill: right, to more traps, or down, to smaller
      lobsters. The yield goes on rising below the paper's box. That should make the class uneasy.
      What is missing from this map?

  - title: Suppose that lobsters die faster than we thought. For the most yield, which way should the size limit go?
    vote: 4-size-limit/cell-11
    options:
      - Up
      - Down
      - It should stay where it is
    answer: B
    notes: >-
      Many will want to protect a fragile animal. Point out that the question is about yield alone,
      and ask what is gained by waiting for a lobster that will not live to grow.

  - title: Only slow, long-lived lobsters are worth the wait
    table: 4-size-limit/cell-06
    points:
      - Yield per recruit **takes the recruits for granted**.
      - It would cheerfully catch every lobster before it had bred.
    notes: >-
      M over K is the race between dying and growing, and the first row dies fastest. Its best limit
      runs into the edge of our search. The authors knew the danger: they asked for field trials,
      and not for a new rule.

  - title: The smaller limit is paid for in spawners
    figure: 4-size-limit/cell-09
    points:
      - SPR is the spawning potential ratio.
      - The solid line is always well under the dashed one.
      - The paper gives no size at maturity, so we try a range.
    notes: >-
      This is at the top of the paper's range of effort, and the dotted line is the usual floor of
      20%. A short-lived lobster that matures early could stand the change. Ask which panel Necker
      is in. Nobody knew.

  - title: If recruits need spawners, the gain can vanish
    grid:
      - With a steepness of 0.7 | Present limit | Smaller limit
      - Yield per recruit | {y_old} g | {y_new} g
      - SPR | {s_old} | {s_new}
      - Recruits that are left | {r_old} | {r_new}
      - Equilibrium yield, per original recruit | **{c_old} g** | **{c_new} g**
    points:
      - The equilibrium yield is the yield per recruit, times the recruits that are left.
    notes: >-
      This is the paper's middle lobster at its highest effort, and the steepness and the size at
      maturity are our assumptions. The first row is the paper's argument. Have the class multiply
      it by the third.

  - title: How steep is steep enough?
    figure: 5-steepness/cell-8
    points:
      - The paper's sums are the right-hand edge of each panel.
      - For the middle lobster, the limits break even at **{even}**.
    notes: >-
      Read each panel from right to left. We cannot measure steepness here, so we turn the question
      round, and ask what one would have to believe for the change to pay. That is a useful move
      whenever a number is unknown.

  - title: Do the paper's claims hold?
    claims: [may_1977, surplus, cpue_fell, smaller_limit_wins]
    points:
      - The gaps are small beside **the range that the data allow**.
    notes: >-
      We do not know why the paper's fit differs from ours. In a valley so flat, a search that
      stopped early would be enough, but that is a guess. The work on the size limit reproduces once
      the printed equation is repaired.

  - title: What a manager should take away
    points:
      - "**The 1977 catch was a windfall.** At best, {hopeful} a year could last."
      - "**The sustainable catch is unknown**, and may be nothing."
      - Set a cautious catch, and learn from it.
      - "**Do not lower the size limit on yield alone.** Measure maturity and growth."
    notes: >-
      The first figure gives the boats the benefit of every doubt: the most hopeful fit, and the
      stock before fishing. Set it beside the {ours.catch_I_1977} that were taken. To close, give
      the class money for one study: a year's closure, a tagging programme or a survey of
      egg-bearing females. Which decision would each improve?
