"""The top of a TikZ figure: the styles that hold all its looks and its geometry.

A cake and a pie are drawn by the same commands. A pie is a cake whose heights point to the centre.
"""

from string import Template

CAKE = Template(r"""% \spot{position}{height} is a point in an agent's row. Heights are in cm.
\def\spot#1#2{({#1},{#2})}
\tikzset{
  x=11cm/$length,
  band/.style n args={4}{insert path={\spot{#1}{#3} rectangle \spot{#2}{#4}}},
  outside/.style={anchor=north},
  inside/.style={anchor=south},
  agent/.style={at={\spot{$start}{1}}, anchor=south west, text width=11cm, align=flush left},""")

PIE = Template(r"""% \spot{position}{height} is a point in an agent's circle. Heights are in cm.
\def\turn#1{(90-((#1)-($start))/$length*360)}
\def\ring#1{(1.7-(#1))}
\def\spot#1#2{({\turn{#1}}:{\ring{#2}})}
\tikzset{
  sweep/.style n args={3}{start angle={\turn{#1}}, end angle={\turn{#2}}, radius={\ring{#3}}},
  band/.style n args={4}{insert path={
    \spot{#1}{#3} arc[sweep={#1}{#2}{#3}] -- \spot{#2}{#4} arc[sweep={#2}{#1}{#4}] -- cycle}},
  outside/.style={anchor={atan2(-sin(\turn{#1}), -2.5*cos(\turn{#1}))}},
  inside/.style={anchor={\turn{#1}}},
  agent/.style={at={(0,2.7)}, anchor=south, text width=5.6cm, align=flush center},""")

SHARED = r"""  every node/.style={inner sep=1pt, font=\scriptsize, align=center},
  agent/.append style={font=\small, execute at end node=\strut},
  notes/.style={anchor=north west, text width=11cm, align=flush left},
  title/.style={notes, anchor=south west, yshift=2mm, font=\small\bfseries},
  density/.style={fill=black!15},
  taken/.style={fill=own!80},
  piece/.style={draw, fill=own!80},
  gap/.style={draw, densely dotted},
  closed/.style={draw=black!50, dashed, fill=black!4},
  pinned/.style={draw=white, fill=black},
  % These take {from}{to}, and a block also {its height, if the peak is 1}.
  block/.style n args={3}{band={#1}{#2}{0}{0.55*#3}},
  strip/.style 2 args={band={#1}{#2}{-0.2}{-0.06}},
  core/.style 2 args={band={#1}{#2}{-0.165}{-0.095}},
  % These take {a position}, and a label also {how far it is moved along}.
  dot/.style={insert path={\spot{#1}{-0.13} circle[radius=2pt]}},
  tick/.style 2 args={very thin, outside={#1+#2},
    insert path={\spot{#1}{0} -- \spot{#1}{-0.24} -- \spot{#1+#2}{-0.4}}},
  breakpoint/.style 2 args={insert path={\spot{#1}{0.55} -- \spot{#1}{0}}, tick={#1}{#2}},
  worth/.style 2 args={very thin, inside={#1+#2}, text depth=1pt,
    insert path={\spot{#1}{0.5} -- \spot{#1+#2}{0.6}}},
}"""
