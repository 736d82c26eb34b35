shadelab_module(measure USES core scene io technique analysis render)
