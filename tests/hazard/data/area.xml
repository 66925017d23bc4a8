<?xml version="1.0" encoding="utf-8"?>
<!-- Synthetic sources for comparing programs. Not a hazard model. -->
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">
  <sourceModel name="area">
    <sourceGroup name="crust" tectonicRegion="Active Shallow Crust">
      <areaSource id="A" name="area">
        <areaGeometry>
          <gml:Polygon><gml:exterior><gml:LinearRing>
            <gml:posList>51.25 35.6 51.55 35.62 51.5 35.85 51.3 35.8</gml:posList>
          </gml:LinearRing></gml:exterior></gml:Polygon>
          <upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>18</lowerSeismoDepth>
        </areaGeometry>
        <magScaleRel>WC1994</magScaleRel><ruptAspectRatio>1.5</ruptAspectRatio>
        <truncGutenbergRichterMFD aValue="3.4" bValue="1.0" minMag="5.0" maxMag="7.0"/>
        <nodalPlaneDist>
          <nodalPlane probability="0.6" strike="280" dip="40" rake="90"/>
          <nodalPlane probability="0.4" strike="30" dip="90" rake="0"/>
        </nodalPlaneDist>
        <hypoDepthDist><hypoDepth probability="0.5" depth="4"/><hypoDepth probability="0.5" depth="15"/></hypoDepthDist>
      </areaSource>
    </sourceGroup>
  </sourceModel>
</nrml>
