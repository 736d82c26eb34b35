shadelab_module(report USES core scene io technique render measure tune)
