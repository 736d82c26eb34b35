shadelab_module(technique USES core scene io language)
