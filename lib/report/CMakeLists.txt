shadelab_module(report USES core scene io language technique render measure estimate tune)
