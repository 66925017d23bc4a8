<?xml version="1.0" encoding="utf-8"?>
<!-- Synthetic sources for comparing programs. Not a hazard model. -->
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">
  <sourceModel name="point">
    <sourceGroup name="crust" tectonicRegion="Active Shallow Crust">
      <pointSource id="P" name="point">
        <pointGeometry>
          <gml:Point><gml:pos>51.45 35.75</gml:pos></gml:Point>
          <upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>18</lowerSeismoDepth>
        </pointGeometry>
        <magScaleRel>WC1994</magScaleRel><ruptAspectRatio>1.5</ruptAspectRatio>
        <truncGutenbergRichterMFD aValue="3.4" bValue="1.0" minMag="5.0" maxMag="7.0"/>
        <nodalPlaneDist>
          <nodalPlane probability="0.6" strike="280" dip="40" rake="90"/>
          <nodalPlane probability="0.4" strike="30" dip="90" rake="0"/>
        </nodalPlaneDist>
        <hypoDepthDist><hypoDepth probability="0.5" depth="4"/><hypoDepth probability="0.5" depth="15"/></hypoDepthDist>
      </pointSource>
    </sourceGroup>
  </sourceModel>
</nrml>
