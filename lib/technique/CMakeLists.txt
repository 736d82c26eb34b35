shadelab_module(technique USES core effect scene io hosts language)
