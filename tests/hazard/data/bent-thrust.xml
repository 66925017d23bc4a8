<?xml version="1.0" encoding="utf-8"?>
<!-- Synthetic sources for comparing programs. Not a hazard model. -->
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">
  <sourceModel name="bent-thrust">
    <sourceGroup name="crust" tectonicRegion="Active Shallow Crust">
      <simpleFaultSource id="F" name="fault">
        <simpleFaultGeometry>
          <gml:LineString><gml:posList>51.70 35.82 51.45 35.83 51.15 35.72</gml:posList></gml:LineString>
          <dip>45</dip><upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>15</lowerSeismoDepth>
        </simpleFaultGeometry>
        <magScaleRel>WC1994</magScaleRel><ruptAspectRatio>2</ruptAspectRatio>
        <truncGutenbergRichterMFD aValue="3.0" bValue="0.9" minMag="5.0" maxMag="7.2"/>
        <rake>90</rake>
      </simpleFaultSource>
    </sourceGroup>
  </sourceModel>
</nrml>
