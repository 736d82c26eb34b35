shadelab_module(report USES core scene io technique analysis render measure)
