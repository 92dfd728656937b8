# This chapter's deck. docs/slides.md explains the entries.
title: 3. Hawaii in 1989
subtitle: Production models, and a sustainable yield on the eve of collapse
credit: Polovina (1990)
paper: nwhi
notes: >-
  A careful report found the fishery at its maximum sustainable yield, and within about two years
  CPUE had halved. The lecture asks what a good fit to a short series can tell you. The
  report does not print its series, so the fitting is taught on simulated ones. There are three
  votes.
sources:
  - Polovina, J. J. (1990). Status of lobster stocks in the Northwestern Hawaiian Islands, 1989. Southwest Fisheries Center Honolulu Laboratory, Administrative Report. Its cover calls it informal and advises against citing it; we use it as a record of what was known.
  - Later landings are from NOAA's commercial statistics. The book's references give the sources for the later CPUE and the closures.

given:
  the rule of thumb: 20%
  a part of the book: 8.5

values:
  equilibrium: "2-fitting/cell-05 MSY: #"
  low: "2b-one-way-trip/cell-14 profile: # to"
  high: "2b-one-way-trip/cell-14 profile: * to #"
  m_fit: "3-monthly/cell-07 M = #"
  settled: "3-monthly/cell-05 Settled: #"
  observed: "3-monthly/cell-05 1989: #"
  effort_left: "4-collapse/cell-10 Fixed effort, recruits down 50%: # left"
  catch_left: "4-collapse/cell-10 Fixed catch, recruits down 50%: # left"

slides:
  - title: By 1989 the fleet fished the whole chain
    picture: map.png
    alt: A map of the Northwestern Hawaiian Islands, with Maro Reef, Gardner Pinnacles and Necker marked.
    points:
      - It landed {paper.landings} lobsters that year.
      - Two models agreed that this was **about sustainable**.
    notes: >-
      This is the fishery of the first two chapters, grown up. Put the class in February 1990,
      writing the annual stock report. Tell them that it is careful work by the standards of its
      day, and ask them to watch for what it could have missed.

  - title: A stock in equilibrium, or a pause on the way down?
    figure: 1-surplus/cell-04
    points:
      - After a steep fall, **CPUE** (catch per unit effort) seemed to settle.
      - These are the only years that the report prints.
    notes: >-
      Take a show of hands on the title. The report also had earlier years to go on. The first two
      years here count undersized slipper lobsters, so they are too high beside the last two.

  - title: Surplus production is the interest on the capital
    equation: B_{t+1} = B_t + r B_t \ln\dfrac{B_0}{B_t} - C_t
    alt: Next year's stock equals this year's, plus r times the stock times the log of the unfished stock over the stock, minus the catch.
    points:
      - $B_t$ is the stock, $B_0$ the unfished stock, $r$ a growth rate and $C_t$ the catch.
      - "The middle term is Fox's **surplus**: nothing for a full reef, or for an empty one."
      - Its peak is the **maximum sustainable yield**, MSY.
    notes: >-
      Forget ages and sizes, and treat the stock as one number. Have the class sketch surplus
      against stock before you name the curve. Schaefer's is the other common choice: the two agree
      near MSY, and disagree just where it is dangerous.

  - title: The total looked fine, and hid two banks
    figure: 0-reproduction/figure-1
    points:
      - The chain sat near the top of its curve.
      - Necker and Gardner had **over twice** their effort for MSY.
    notes: >-
      Each curve is the long-run catch at a constant effort, rebuilt from the report's table, and the
      orange points are real catches. Ask how a catch can lie above the curve: the fleet is spending capital. The
      report points these two banks out.

  - title: The fleet doubles its effort from the level of 1989. What happens to the catch?
    vote: 1b-yield-curve/cell-13
    options:
      - It rises, and stays higher
      - It rises at first, and ends up lower
      - It falls from the start
    answer: B
    notes: >-
      Ask for the first year and the long run separately. Then ask what the fleet would conclude at
      the end of that first year.

  - title: The first catches are capital, not interest
    figure: 1b-yield-curve/cell-13
    alt: Left, the long-run catch against effort, with 1989's effort near its peak. Right, the yearly catch from an unfished start, which begins high and settles.
    points:
      - "Left: beyond the peak, more traps land less."
      - "Right: early catches show how **large** a stock is, not how fast it grows."
    notes: >-
      This is the explorer at 1989's effort. Open it and double the effort: a bonanza, and then less
      catch for twice the work. Switch to Schaefer's curve, and the same effort wipes the stock out.

  - title: The tempting short cut takes capital for income
    figure: 2-fitting/cell-06
    points:
      - An **equilibrium fit** treats each year as if the stock had settled.
      - It puts MSY at {equilibrium} million, well above the true curve.
    notes: >-
      Follow the years round the loop. On the way out each catch is the surplus plus a slice of the
      capital, and on the way back the stock is repaying it. The error is in the dangerous
      direction. The report knew this, and did not use the method.

  - title: Maximum likelihood follows the stock through time
    figure: 2b-one-way-trip/cell-15
    points:
      - The profile likelihood allows an MSY of {low} to {high} million.
      - It rules out a high MSY, and is **vague about a low one**.
    notes: >-
      Guess the parameters, run the stock forward under the known catches, and compare it with the
      CPUE. A big, slow stock that is simply being mined would give nearly the same points.
      Even this interval is too kind, since these points happen to lie close to their curve. Half
      of the other series that we tried allow an MSY a tenth of the true one.

  - title: To learn how fast a stock grows, let it grow
    table: 2b-one-way-trip/168249bc
    rows: [Seven falling years, "Seven years, then a rest"]
    columns: [History, Method, Median MSY, Middle half, Unbounded]
    simulated: yes
    points:
      - The truth is the report's MSY, {paper.msy_Whole chain}. The table is in millions.
      - On a **one-way trip**, one method scatters, and two agree on the wrong answer.
    notes: >-
      Each row sums up many simulated series. The unbounded ones set no limit on MSY, and are left
      out of the median and the middle half. Ask which they would trust if they did not know the
      truth: the tight ones are the wrong ones. A rest lets maximum likelihood home in. The
      log-linear fit is biased because last year's CPUE, a predictor, has error in it.

  - title: The second model keeps monthly accounts
    equation: N_{t+1} = R + e^{-M/12}\,(1 - qE_t)\,N_t
    alt: Next month's stock equals the recruits, plus this month's stock times the shares that escape natural death and the traps.
    points:
      - $N_t$ is the stock, $E_t$ the month's trap-hauls and $R$ the recruits a month.
      - At the report's values CPUE settles at {settled} a haul. The real figure was {observed}.
      - "Notice that $R$ has no subscript: **recruits never change**."
    notes: >-
      This is bookkeeping on the stock, and CPUE is the stock times catchability. It too says that the
      stock was in equilibrium. Before you show the last line, ask the class what is missing from the
      equation.

  - title: A decent fit can have the wrong mortality
    figure: 3-monthly/cell-08
    points:
      - The fit says $M$ = **{m_fit}**. The truth is {paper.m}.
      - The harm came from a drift in recruits, which we cannot see here.
    notes: >-
      The broken assumption that shows in the residuals, the seasons, costs little. The one that
      does not show is a modest drift in recruitment, taken from the report's own table. Reverse the
      drift, and M comes out too high.

  - title: The second model's yearly recruits could be noise
    table: 0-reproduction/table-4
    simulated: yes
    points:
      - The report read good and poor years in the top row.
      - In the simulated series, **recruitment never changed**.
    notes: >-
      Both rows come from the residuals of the monthly model. Ask the class to pick out the poor
      years in each before you show the last line. We do not know how noisy the real months were.

  - title: The spawning potential ratio was put at {paper.ratio}. Which would lower it more?
    vote: 0-reproduction/explorer
    options:
      - Fishing five times as hard
      - Finding that the length at maturity is half as large again
    answer: B
    notes: >-
      This was the report's last check, and it was far above the limit of 20%. SPR is spawning stock
      biomass per recruit, as a share of its unfished level. The report does not
      print the sizes that it used, so we start from a pair that gives its answer.

  - title: SPR is only as good as its sizes
    figure: 0-reproduction/explorer
    alt: The spawning potential ratio falls from full to about half at the fishing mortality of 1989, and levels off above the limit.
    points:
      - Lobsters that breed before they can be caught are a refuge, so the curve levels off.
      - "**Later maturity** takes that refuge away."
    notes: >-
      We tuned the sizes to give the report's figure, so matching it is no test. Read the right-hand
      end, which is five times the fishing. Then open the explorer and make maturity later: the
      point drops almost to the limit. SPR also assumes that every lobster thrown back survives.

  - title: Then CPUE halved
    figure: 4-collapse/cell-08
    points:
      - The fishery was closed in 1993.
      - Its last commercial season was 1999.
    notes: >-
      Pause here. CPUE is our best measure of the stock, and the year of its last point is
      our inference. Landings fell further, but they also answer to prices and closures. A review in
      2011 found that the lobsters had still not recovered.

  - title: Fishing alone does not explain it
    table: 4-collapse/1b35700d
    points:
      - To halve CPUE, the model needs a boom in landings. They fell.
      - Later work found that **the ocean had become less productive**.
    notes: >-
      These are the report's own model's forecasts. Polovina and Haight later traced the fall to the
      ocean, which showed in seabirds and monk seals too. At Laysan, which was closed, lobsters also
      declined, though more slowly. So fishing was neither the sole cause nor harmless.

  - title: The catch is fixed at MSY, and recruits keep falling. When do the landings show the trouble?
    vote: 4-collapse/cell-12
    options:
      - At once
      - When a quarter of the stock has gone
      - Not until most of the stock has gone
    answer: C
    notes: >-
      The book asks how much further recruits can fall before the landings show it. Ask what a
      fleet with a TAC, a total allowable catch, does when the traps come up emptier.

  - title: A fixed catch hides the fall, and deepens it
    figure: 4-collapse/cell-12
    alt: The simulated stock and catch after recruits halve. Under fixed effort both halve. Under a fixed catch the landings hold while the stock falls much further.
    points:
      - With recruits halved, fixed effort leaves {effort_left} of the stock.
      - A fixed catch leaves **{catch_left}**, and the landings look healthy.
    notes: >-
      The size of the drop is ours. Compare the two panels: the policy that looks better on the
      right is the worse one on the left. In the explorer, one more step is enough to break the
      fixed catch. The warning is in CPUE, and SPR, being per recruit, would
      not show it.

  - title: Do the report's claims hold?
    claims: [msy_Whole chain, at_msy, double, recruits]
    points:
      - Its sums are sound, and **none of its estimates can be refitted**.
    notes: >-
      Each tick here checks arithmetic, and none checks the science. Ask whether the report was
      wrong, or unlucky, and what one sentence they would have added to it.

  - title: What a manager should take away
    points:
      - "**MSY describes the years that you happened to see.**"
      - Two models with the same logbooks and assumption are not independent evidence.
      - Let the catch follow CPUE down.
      - Watch the banks separately.
      - Keep an unfished area, and survey it.
    notes: >-
      Go back to the show of hands at the start. Could anything in those data have settled it? Part
      8.5 returns to this fishery, and tests whether a modern model would have raised the alarm any
      sooner.
