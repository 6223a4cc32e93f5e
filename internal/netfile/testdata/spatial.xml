<?xml version="1.0"?>
<gama-local><network axes-xy="ne">
<parameters sigma-apr="1"/>
<points-observations>
<point id="A" x="1000" y="1000" z="100" fix="xyz"/>
<point id="B" x="1000" y="1400" z="112" fix="xyz"/>
<point id="P" adj="xyz"/>
<coordinates>
<point id="Q" x="1250.003" y="1499.996" z="95.005" adj="xyz"/>
<cov-mat dim="3" band="0">16 25 36</cov-mat>
</coordinates>
<obs from="A">
<direction to="B" val="0-00-00.0" stdev="3"/>
<direction to="P" val="288-26-09.8" stdev="3"/>
<s-distance from="A" to="P" val="317.807" stdev="5" from_dh="1.50" to_dh="2.10"/>
<z-angle from="A" to="P" val="84-17-31.6" stdev="6" from_dh="1.50" to_dh="2.10"/>
<s-distance from="B" to="P" val="424.681" stdev="5" from_dh="1.42" to_dh="1.30"/>
<z-angle from="B" to="P" val="272-32-55.9" stdev="6" from_dh="1.42" to_dh="1.30"/>
</obs>
<height-differences><dh from="B" to="Q" val="-17.004" stdev="3"/></height-differences>
<vectors>
<vec from="P" to="Q" dx="-50.004" dy="400.006" dz="-35.993"/>
<vec from="A" to="Q" dx="249.998" dy="500.003" dz="-5.006"/>
<cov-mat dim="6" band="2">25 6 -3  16 4 0  49 0 0  9 -2 0  16 5  36</cov-mat>
</vectors>
</points-observations>
</network></gama-local>
