    vUv = aUv;
    vSecondUv = aSecondUv;
    vColor = aColor;
    vLightList = lightListOfCluster();
