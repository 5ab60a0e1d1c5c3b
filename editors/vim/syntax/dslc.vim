" Written by `make docs` from dslc/colour/rules.py.
syntax region dslcComment start=+/\*+ end=+\*/+
syntax match dslcFunction /\v<%(Beta|Cauchy|Exponential|Gamma|Irand224|Normal|Normal01|Poisson|Uniform|Uniform01|abs|acos|acosh|asin|asinh|atan|atan2|atanh|card|ceil|char|cos|cosh|ctime|exp|first|floor|gmtime|gsub|ichar|last|length|log|log10|match|max|member|min|next|nextw|num|num0|ord|ord0|precision|prev|prevw|round|sin|sinh|sprintf|sqrt|str2time|sub|substr|tan|tanh|time2str|trunc)>\ze\s*\(/
syntax match dslcOperator /\v<%(and|atleast|atmost|by|complements|cross|diff|div|exactly|in|inter|less|mod|not|numberof|or|symdiff|union|within)>|<%(alldiff|card|count|exists|forall|max|min|prod|product|setof|sum)>\ze\s*\{/
syntax match dslcStorageClass /\v<%(IN|INOUT|LOCAL|OUT|binary|circular|coeff|cover|default|dimen|from|integer|logical|obj|ordered|reversed|symbolic|to|units)>\[@!/
syntax match dslcConditional /\v<%(else|for|if|then|until|while)>/
syntax match dslcStatement /\v%(%(^|[;{}]|<then|<else|<redeclare)\s*)@<=<%(_display|break|check|close|commands|continue|csvdisplay|data|delete|display|drop|end|environ|exit|expand|extend|fix|include|let|model|objective|option|options|print|printf|problem|purge|quit|read|redeclare|remove|render|repeat|report|reset|restore|search|show|soft|solve|table|unfix|update|write)>\[@!/
syntax match dslcType /\v%(%(^|[;{}]|<then|<else|<redeclare)\s*)@<=%(<%(arc|maximize|minimize|node|param|set|suffix|var)>\[@!|s\.t\.|subj%(ect)?\s+to>)/
syntax match dslcNumber /\v<Infinity>|<\d+%(\.\.@!\d*)?%([eEdD][+-]?\d+)?\w@!/
syntax match dslcString /\v'[^']*'|"[^"]*\"/
syntax match dslcComment /\v#.*/
highlight default link dslcFunction Function
highlight default link dslcOperator Operator
highlight default link dslcStorageClass StorageClass
highlight default link dslcConditional Conditional
highlight default link dslcStatement Statement
highlight default link dslcType Type
highlight default link dslcNumber Number
highlight default link dslcString String
highlight default link dslcComment Comment
let b:current_syntax = "dslc"
