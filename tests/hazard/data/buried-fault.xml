<?xml version="1.0" encoding="utf-8"?>
<!-- Synthetic sources for comparing programs. Not a hazard model. -->
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">
  <sourceModel name="buried-fault">
    <sourceGroup name="crust" tectonicRegion="Active Shallow Crust">
      <simpleFaultSource id="F" name="fault">
        <simpleFaultGeometry>
          <gml:LineString><gml:posList>51.2 35.55 51.55 35.85</gml:posList></gml:LineString>
          <dip>65</dip><upperSeismoDepth>3</upperSeismoDepth><lowerSeismoDepth>16</lowerSeismoDepth>
        </simpleFaultGeometry>
        <magScaleRel>WC1994</magScaleRel><ruptAspectRatio>2</ruptAspectRatio>
        <YoungsCoppersmithMFD minMag="5.0" bValue="1.0" binWidth="0.1" characteristicMag="6.75" totalMomentRate="6e16"/>
        <rake>-90</rake>
      </simpleFaultSource>
    </sourceGroup>
  </sourceModel>
</nrml>
