"""The words that scales are made of. Steps run low to high; "|" joins words of one step."""

LADDERS = (
    # answers and findings
    "no|n, maybe|sometimes|partly|partially|partial|somewhat|perhaps, yes|y",
    "definitely not|definitely no, probably not|probably no, maybe|possibly|might or might not,"
    " probably|probably yes, definitely|definitely yes",
    "false|f, true|t",
    "nein|non|nee|nej|nei|não|nie|нет|否|无|いいえ|no, ja|oui|sí|si|sì|sim|tak|да|是|有|はい",
    "falsch|faux|falso|onwaar, wahr|vrai|verdadero|vero|waar",
    "absent|absence, present|presence",
    "negative|neg, borderline|equivocal|neutral, positive|pos",
    "-|neg|negative|none|0, trace|±|+/-, +|1+, ++|2+, +++|3+, ++++|4+",
    "benign, borderline, malignant",
    "control|controls, case|cases",
    "control|placebo|untreated, treatment|treated|intervention",
    "normal, borderline, abnormal",
    "healthy|well, sick|ill|diseased",
    "alive|survived|lived, dead|died|deceased",
    "fail|failed|failure, pass|passed|success, merit, distinction",
    "rejected|denied|declined, accepted|approved",
    "off, on",
    "before|pre, during, after|post",
    "never, former|ex|past, current",
    # frequency
    "never, almost never|hardly ever, very rarely, rarely|seldom, occasionally, sometimes,"
    " about half the time, often|frequently|regularly, very often|very frequently,"
    " usually|most of the time|mostly, almost always|nearly always, always|all the time",
    "none of the time, a little of the time, some of the time, most of the time, all of the time",
    "not at all, several days, more than half the days, nearly every day",
    # amounts and degrees
    "none|not at all|nothing|no, very little|very few, not much|a little|little|a little bit|few"
    "|a few|slightly|a bit, some|somewhat, moderately|a moderate amount|a fair amount|several,"
    " quite a bit|quite a lot, a lot|much|many|lots|very, very much|a great deal|most,"
    " extremely|completely|all",
    "none|no|absent|normal|nil|healthy, minimal|trace|negligible|trivial|very mild,"
    " mild|slight|minor|light, moderate|medium|mod, moderately severe|marked,"
    " severe|serious|major|heavy, very severe|very heavy, extreme|critical|profound|catastrophic,"
    " fatal",
    "none|no|zero, very low, low|lo, medium low|low medium|lower middle,"
    " medium|med|mid|middle|moderate|normal, medium high|upper middle, high|hi, very high,"
    " critical|extreme|urgent",
    "lowest, lower|low|bottom, lower middle, middle|mid, upper middle, upper|higher|high|top,"
    " highest",
    "none|no, partial|part|half, full|complete",
    "decreased|decrease|down|reduced, unchanged|no change|same|stable|steady,"
    " increased|increase|up",
    "far below average|well below average, below average, average, above average,"
    " far above average|well above average",
    "below|under, normal|within|at, above|over",
    # quality
    "terrible|awful, very poor|very bad, poor|bad, below average, fair|ok|okay,"
    " average|satisfactory|adequate|acceptable, above average, good, very good|great,"
    " excellent, outstanding|exceptional",
    "unacc|unacceptable|unsatisfactory, acc|acceptable|satisfactory, good, vgood|very good,"
    " excellent",
    "poor, fair, good, very good, premium, ideal",
    "bronze, silver, gold, platinum",
    # size, build and age
    "tiny, very small|extra small|x small, small|sm, medium|med|mid, large|big|lg,"
    " very large|extra large|x large|very big, huge|giant",
    "underweight, normal|normal weight|healthy|healthy weight|ideal, overweight, obese,"
    " severely obese|morbidly obese",
    "emaciated, very thin, thin, lean, ideal|normal, fat|overweight, obese",
    "newborn|neonate, infant|baby, toddler, child|children|puppy|kitten|calf,"
    " teen|teenager|adolescent|juvenile|youth, young|young adult, adult, middle aged|middle age,"
    " old|senior|elderly|older adult, geriatric",
    "freezing, cold, cool, mild, warm, hot",
    # rank and schooling
    "beginner|novice, intermediate, advanced, expert",
    "entry|entry level, junior, mid|mid level, senior",
    "freshman, sophomore, junior, senior",
    "first, second, third, fourth, fifth, sixth, seventh, eighth, ninth, tenth",
    "zero|none, one|once, two|twice, three, four, five, six, seven, eight, nine, ten,"
    " eleven, twelve",
    # the calendar
    "january|jan, february|feb, march|mar, april|apr, may, june|jun, july|jul, august|aug,"
    " september|sep|sept, october|oct, november|nov, december|dec",
    "monday|mon, tuesday|tue|tues, wednesday|wed, thursday|thu|thur|thurs, friday|fri,"
    " saturday|sat, sunday|sun",
    "morning, noon|midday, afternoon, evening, night",
    # low, middle and high in other languages
    "niedrig|gering|klein, mittel, hoch|gross",
    "faible|bas|petit, moyen, élevé|haut|fort|grand",
    "bajo|baja|baixo|basso, medio|media|médio, alto|alta",
    "laag, gemiddeld|midden, hoog",
    "низкий, средний, высокий",
    "低|小, 中, 高|大",
)

# Initials mean too many things for two of them to settle a direction.
INITIALS = ("xxs, xs, s, m, l, xl, xxl|2xl, xxxl|3xl", "vl, l, m, h, vh")

OPPOSITES = (
    "disagree, agree",
    "oppose|opposed, support|favor|favour",
    "disapprove, approve",
    "dislike, like",
    "dissatisfied|unsatisfied, satisfied",
    "unlikely, likely",
    "unimportant, important",
    "unhappy|sad, happy",
    "negative, positive",
    "false|untrue, true",
    "low, high",
    "lower, higher",
    "less|fewer, more",
    "small, large|big",
    "short, long|tall",
    "light, heavy",
    "thin, thick",
    "narrow, wide",
    "shallow, deep",
    "slow, fast",
    "weak, strong",
    "soft, hard",
    "cold, hot",
    "dry, wet",
    "young, old",
    "early, late",
    "cheap, expensive",
    "easy, difficult|hard",
    "poor|bad, good",
    "poor, rich",
    "poorly|badly, well",
    "worse|worsened, better|improved",
)

# How strongly a modifier asserts its word. The word alone has strength 4.
PLAIN = 4
MODIFIERS = {
    "slightly|a little|a bit|mildly|minimally": 1,
    "somewhat|partly|partially|tend to|rather|to some extent": 2,
    "moderately|fairly|reasonably": 3,
    "quite|mostly|pretty": PLAIN,
    "very|v|strongly|highly|much|really|very much|extra": 5,
    "extremely|completely|totally|absolutely|entirely|definitely|fully": 6,
    "not very|not so|not too|not that|not really|not particularly": -1,
    "not|non|no": -2,
    "not at all": -3,
}
NEGATING_PREFIXES = ("un", "dis", "in", "im", "ir", "non")
NEUTRAL = r"neutral|neither\b.*|undecided|indifferent|mixed|(?:about )?the same|same|no change"
MIDDLING = r"medium|med|mid|middle|moderate|average|normal|intermediate|fair|ok|okay"

# Schooling, low to high. Each step may be followed by `SCHOOLING_TAIL`.
SCHOOLING = (
    r"none|no (?:formal )?(?:education|schooling|qualifications?)",
    r"(?:primary|elementary)",
    r"(?:middle school|lower secondary|junior high)",
    r"(?:less than|some|no|below|did not (?:finish|complete)) (?:a )?(?:high ?school|hs|secondary)",
    r"(?:high ?school|hs|(?:upper )?secondary|ged)",
    r"some (?:college|university)",
    r"(?:associate|2 year)",
    r"(?:bachelor|undergraduate|college|university|tertiary|higher|4 year|bsc)",
    r"(?:master|msc|graduate)",
    r"post ?grad(?:uate)?",
    r"(?:doctorate|doctoral|ph ?d)",
)
SCHOOLING_TAIL = (
    r"(?:'?s)?(?: (?:degree|diploma|school|education|graduate|grad|level|or \w+(?: \w+)?))*"
)

# Words after which a number counts steps (grade 2), where others only name things (site 2).
COUNTERS = (
    r"q|t|quartile|tertile|quintile|decile|quarter|stage|grade|level|score|phase|step|tier|"
    r"day|week|month|year|wave|visit|round|dose|parity"
)

NON_ANSWERS = (
    r"(?:i )?(?:don'?t|do not) know|dk|unknown|not (?:sure|known|applicable|stated|recorded)|"
    r"unsure|no (?:answer|opinion|response)|prefer not to \w+|refused|missing|other|-+"
)
# What codebooks write for a gap, without capitals, accents and punctuation.
SURVEY_CODES = (
    r"(?:i )?(?:don ?t|do not|doesn t|does not|didn t|did not|can ?t|cannot|can not|couldn t|"
    r"could not|unable to|not able to|hard to|difficult to|(?:prefer|would rather|rather) not)"
    r"(?: to)? (?:know|say|tell|choose|decide|answer|respond|remember|recall|understand|apply|"
    r"judge|rate|assess|(?:want|wish) to \w+)\b.*|(?:haven t|have not|never) (?:heard|thought)\b.*|"
    r"refus(?:al|ed|e)(?: to (?:answer|say|respond))?|declined? to (?:answer|say|state|respond)|"
    r"dk(?: ?(?:na|ref|rf))?|iap|inap\b.*|inapplicable\b.*|niu|nap|"
    r"not (?:applicable|ascertain\w+|asked|answered|stated|in (?:the )?(?:universe|sample))\b.*|"
    r"no (?:answer|opinion|response)|(?:item |unit )?non ?response|out of (?:universe|scope)|"
    r"(?:valid|legitimate|logical|legal) skip\b.*|skipped on web|(?:question|item) not \w+.*|"
    r"(?:system|user) missing|missing (?:data|values?|information|not \w+|unknown)|"
    r"suppressed data|data (?:suppressed|not \w+)|unc(?:odeable|odable|lassifiable)|"
    r"keine angabe|weiss nicht|verweigert|ne sait pas|refus|no sabe|no contesta|nao sabe|weet niet"
)
# Ends of a scale that are in none of the ladders.
EXTREMES = r"asymptomatic|life threatening|death|dead|terminal|superb|perfect|abysmal"
# An answer that was not on the card, which is off the scale if it is listed last.
VOLUNTEERED = r"[(\[](?:vol|spont|do not read)|^(?:it )?(?:depends|varies)\b|^other\b"

# What stands for a dose or an amount of zero, and for a box that was left empty.
NOTHING = (
    r"(?:placebo|control|vehicle|sham|untreated|baseline)(?: (?:group|arm|only))?|"
    r"none|nil|zero|never(?: \w+)?|nothing|no [^\W\d]+(?: at all)?|not at all"
)
UNTICKED = r"(?:not |un)(?:selected|checked|ticked|mentioned|quoted|chosen)"
