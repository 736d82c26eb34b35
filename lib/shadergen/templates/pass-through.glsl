    vUv = aUv;
    vSecondUv = aSecondUv;
    vColor = aColor;
    vLightList = lightListOfCluster();
    vPointCounts = readLightList(lightListOfCluster());
    vOtherCounts = readLightList(lightListOfCluster() + 1);
