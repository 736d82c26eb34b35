shadelab_module(lab USES core scene io technique analysis render gl measure report)
